/** A built-in library, written in a guest language, is imported as its text. */
declare module "*?raw" {
  const text: string;
  export default text;
}
