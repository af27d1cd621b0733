import { launch } from "../launch";

launch("ppx", process.argv.slice(2));
