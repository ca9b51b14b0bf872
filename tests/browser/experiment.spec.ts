import { seriousFaults } from './accessibility.ts';
import { expect, test } from './book.ts';

test('a reader predicts, applies a change, reads why, and undoes it, all without the compiler', async ({ page }) => {
  const requests: string[] = [];
  page.context().on('request', (request) => requests.push(request.url()));
  await page.setViewportSize({ width: 375, height: 800 });
  await page.goto('console-input/');
  const experiment = page.locator('[data-experiment="line-editing"]');
  const terminal = experiment.locator('[data-terminal]');
  const answer = experiment.getByText('✓ the answer');
  await expect(experiment.locator('ins')).toHaveText('finished = 1;');
  await experiment.getByRole('radio', { name: 'car, as before' }).check();
  await expect(answer).toBeHidden();

  await experiment.getByRole('button', { name: 'Apply and run' }).click();
  await experiment.getByLabel('Speed').selectOption({ label: 'real time' });
  await expect(terminal).toContainText('echo catr');
  await expect(experiment.getByText('A driver can edit only what it has held back')).toBeVisible();
  await expect(answer).toBeVisible();

  await experiment.getByRole('button', { name: 'Undo and run' }).click();
  await expect(terminal).toContainText('echo car');
  await expect(terminal).not.toContainText('catr');
  expect(requests.filter((url) => url.includes('compiler.worker'))).toEqual([]);

  await experiment.getByRole('button', { name: 'Stop' }).click();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(375);
  expect(await seriousFaults(page, '[data-experiment="line-editing"]')).toEqual([]);
});

test.describe('without JavaScript', () => {
  test.use({ javaScriptEnabled: false });

  test('an experiment is a question, a diff and an answer with measured figures', async ({ page }) => {
    await page.goto('zh-cn/console-output/');
    const experiment = page.locator('[data-experiment="skip-isr"]');
    await expect(experiment.locator('del').first()).toContainText('ReadReg(ISR)');
    await expect(experiment.locator('ins')).toContainText(['--uart instant', '--plic qemu']);
    await expect(experiment.getByRole('button')).toHaveCount(0);
    await experiment.getByText('结果与原因').click();
    await expect(experiment.getByText(/发生了 [\d,]+ 次中断/)).toBeVisible();
  });
});
