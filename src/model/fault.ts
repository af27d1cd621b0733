/** Something the guest program may not do. Thrown by a machine's services; it ends the run. */
export class Fault extends Error {
  /**
   * @param code A stable name for the kind of fault, such as `division-by-zero`.
   * @param message The cause, with the values involved.
   * @param hint The likely mend.
   */
  constructor(
    readonly code: string,
    message: string,
    readonly hint?: string,
  ) {
    super(message);
    this.name = "Fault";
  }
}
