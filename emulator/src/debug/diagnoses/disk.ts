import { CYCLES_PER_MILLISECOND } from '../../devices/device.ts';
import type { DiskErrorReason } from '../../devices/events.ts';
import { VIRTIO_REGISTER, virtioRegisterName } from '../../devices/virtio-registers.ts';
import { type Diagnosis, type Evidence, fact } from './diagnosis.ts';
import type { Check, Examination } from './examination.ts';
import type { Mark } from './mark.ts';

const PATIENCE = 5 * CYCLES_PER_MILLISECOND;

export const wrongVirtioVersion: Check = (examination) => {
  const { machine, devices } = examination;
  const { foreignQueue, versionRead } = devices;
  if (
    foreignQueue.isSet &&
    examination.hasWaited(foreignQueue.time, PATIENCE) &&
    !machine.board.virtio.inspect().queue
  ) {
    return mismatch(
      examination,
      foreignQueue,
      fact('foreign-queue', { register: virtioRegisterName(foreignQueue.value) }),
    );
  }
  if (!versionRead.isSet || devices.diskConfigured || !examination.hasWaited(versionRead.time, PATIENCE))
    return undefined;
  // A driver that only probes the slot goes on to read what kind of device it holds.
  const gaveUp = devices.lastDiskRegister === VIRTIO_REGISTER.VERSION && machine.exitCode !== 0;
  return gaveUp
    ? mismatch(examination, versionRead, fact('version-refused', { version: versionRead.value }))
    : undefined;
};

function mismatch(examination: Examination, mark: Mark, evidence: Evidence): Diagnosis {
  const version = examination.machine.settings.virtio;
  const wanted = version === 1 ? 2 : 1;
  return {
    code: 'wrong-virtio-version',
    params: { version, wanted },
    ...examination.sceneOf(mark),
    evidence: [evidence],
    fix: { virtio: wanted },
  };
}

/** Called as the device gives up. */
export function diskError(examination: Examination, reason: DiskErrorReason): Diagnosis {
  const { machine } = examination;
  const scene = examination.present(machine.currentHart ?? machine.harts[0]);
  return { code: 'disk-error', params: { reason }, ...scene, evidence: [fact('needs-reset')] };
}
