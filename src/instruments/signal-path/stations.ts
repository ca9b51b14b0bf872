import type { Instrument } from '../instrument.ts';
import type { PathName, Stop, Stops } from './index.ts';
import type { Leg, Station } from './journey.ts';

type LaneName = 'hardware' | 'request' | 'handler' | 'process' | 'machine' | 'supervisor';

export interface StationOnMap {
  id: Station;
  /** Set for a function. */
  stop?: Stop;
  /** A device's own colour. The rest take that of the hart that runs them. */
  tone?: Instrument['tone'];
}

interface Lane {
  name: LaneName;
  stations: StationOnMap[];
}

/** One line of the diagram. The track turns at its end and runs on into the next, unless that starts afresh. */
export interface Row {
  lanes: Lane[];
  startsAfresh?: boolean;
}

const TONES: Partial<Record<Station, Instrument['tone']>> = {
  keyboard: 'uart',
  uart: 'uart',
  transmitter: 'uart',
  screen: 'uart',
  plic: 'plic',
  timer: 'clint',
};

const parts = (...ids: Station[]): StationOnMap[] => ids.map((id) => ({ id, tone: TONES[id] }));
const functions = (leg: Leg, stops: Stop[]): StationOnMap[] =>
  stops.map((stop) => ({ id: `${leg}:${stop.name}`, stop }));
const lane = (name: LaneName, ...stations: StationOnMap[][]): Lane => ({ name, stations: stations.flat() });
const row = (...lanes: Lane[]): Row => ({ lanes: lanes.filter(({ stations }) => stations.length > 0) });

export function rowsOf(path: PathName, { input, output, timer }: Stops, sstc: boolean): Row[] {
  const trap = parts('trap');
  if (path === 'input') {
    const handler = lane('handler', trap, functions('handler', input.handler), functions('delivery', input.delivery));
    return [
      row(lane('hardware', parts('keyboard', 'uart', 'plic', 'hart'))),
      row(handler, lane('process', functions('process', input.process))),
    ];
  }
  if (path === 'output') {
    return [
      row(lane('process', functions('process', output.process)), lane('hardware', parts('transmitter', 'screen'))),
      { ...row(lane('request', parts('uart', 'plic', 'hart'))), startsAfresh: true },
      row(lane('handler', trap, functions('handler', output.handler))),
    ];
  }
  const hardware = lane('hardware', parts('timer', 'hart'));
  const machine = lane('machine', parts('machine-trap'), functions('machine', timer.machine), parts('software'));
  const supervisor = lane('supervisor', trap, functions('supervisor', timer.supervisor));
  return sstc ? [row(hardware, supervisor)] : [row(hardware, machine), row(supervisor)];
}

export const stationsOf = (rows: Row[]): StationOnMap[] =>
  rows.flatMap(({ lanes }) => lanes.flatMap(({ stations }) => stations));
