import { CATALOGUE } from "../catalogue";
import { launch } from "../launch";

const args = process.argv.slice(2);
if (Object.hasOwn(CATALOGUE, args[0])) launch(args[0], args.slice(1));
else if (args[0] === "help" && Object.hasOwn(CATALOGUE, args[1])) launch(args[1], ["--help"]);
else launch("help", args);
