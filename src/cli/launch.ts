import { extname, join } from "node:path";
import { requireCached } from "../node/cached-module";

/** What each file in `commands/` exports as `main`. It reports its own errors, and gives the exit status. */
export type Main = (args: readonly string[]) => Promise<number>;

/** Each command is a bundle of its own, so that none pays to load what another needs. */
export function launch(command: string, args: readonly string[]): void {
  const { main } = requireCached(join(__dirname, "commands", `${command}.js`), [
    ...args.map((arg) => extname(arg)),
    "",
  ]) as { main: Main };
  void main(args).then((status) => process.exit(status));
}
