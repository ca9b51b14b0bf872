/** What a kernel calls the things that instruments show. One that a program lacks is left out, or reported as missing. */
export interface KernelNames {
  /** A global array of structs, and their members. A slot whose `state` is the enum constant `unused` is not shown. */
  processes: { table: string; pid: string; name: string; state: string; channel: string; unused: string };
  /** A global array with a struct for each hart, and the member that points at the process it runs. */
  cpus: { table: string; process: string };
  /** The function that switches threads, given where to save the old one and where to find the new one. */
  switch: string;
  /** A struct's tag and members, and the function that takes such a lock, given its address first. */
  locks: { type: string; held: string; name: string; holder: string; acquire: string };
}
