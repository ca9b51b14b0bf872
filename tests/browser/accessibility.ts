import AxeBuilder from '@axe-core/playwright';
import type { Page } from '@playwright/test';

async function violations(page: Page, selectors: string[]) {
  // A colour that is fading has no one contrast.
  await page.evaluate(() => {
    for (const animation of document.getAnimations()) animation.cancel();
  });
  // The book has no frames, for whose sake axe would open a second page.
  const axe = new AxeBuilder({ page }).setLegacyMode().options({ resultTypes: ['violations'] });
  for (const selector of selectors) axe.include(selector);
  return (await axe.analyze()).violations;
}

const describe = ({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html)}`;

/** All that axe finds wrong within the selectors, or in the whole page if there are none. */
export async function faults(page: Page, ...selectors: string[]): Promise<string[]> {
  return (await violations(page, selectors)).map(describe);
}

/** Those of the faults that axe rates serious or critical. */
export async function seriousFaults(page: Page, ...selectors: string[]): Promise<string[]> {
  const all = await violations(page, selectors);
  return all.filter(({ impact }) => impact === 'serious' || impact === 'critical').map(describe);
}
