import { launch } from "../launch";

launch("pplink", process.argv.slice(2));
