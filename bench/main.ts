import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join, parse } from "node:path";
import { parseArgs } from "node:util";
import type { BenchSettings, Peer, Section } from "./support/section";

const SECTIONS = readdirSync("bench/sections")
  .map((file) => parse(file).name)
  .sort((a, b) => Number(b === "native") - Number(a === "native"));

const USAGE = `Usage: npm run bench -- [OPTIONS] [SECTION...]

Sections: ${SECTIONS.join(", ")}. Without any, all run.

  --machine NAME           Only this machine's workloads; may be repeated
  --workload NAME          Only this workload; may be repeated
  --peer MACHINE=COMMAND   Also time a shell command, with {} for the workload's file; may be repeated
  --engine NAME            Run the workloads on this engine (auto)
  --seconds S              How long C should take on each workload (0.7)
  --repeats N              Runs of each command, of which the fastest counts (3)`;

function parsePeer(text: string): Peer {
  const match = /^(\w+)=(.*\{\}.*)$/s.exec(text);
  if (!match) throw new Error(`a peer is written MACHINE=COMMAND, with {} in the command, not ${text}`);
  return { machine: match[1], command: match[2] };
}

async function main(scratch: string): Promise<void> {
  const list = { type: "string", multiple: true } as const;
  const text = { type: "string" } as const;
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      machine: list,
      workload: list,
      peer: list,
      engine: text,
      seconds: text,
      repeats: text,
      help: { type: "boolean" },
    },
  });
  const settings: BenchSettings = {
    machines: values.machine ?? [],
    workloads: values.workload ?? [],
    peers: (values.peer ?? []).map(parsePeer),
    engine: values.engine ?? "auto",
    seconds: Number(values.seconds ?? 0.7),
    repeats: Number(values.repeats ?? 3),
    scratch,
  };
  if (values.help) return console.log(USAGE);
  if (positionals.some((name) => !SECTIONS.includes(name)) || !(settings.seconds > 0 && settings.repeats >= 1))
    throw new Error(USAGE);
  console.log(`${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.versions.node}\n`);
  for (const name of positionals.length > 0 ? positionals : SECTIONS) {
    const { section } = require(`./sections/${name}`) as { section: Section };
    console.log(`## ${section.title}\n`);
    await section.run(settings);
  }
}

const scratch = mkdtempSync(join(tmpdir(), "orrery-bench-"));
main(scratch)
  .catch((error: unknown) => {
    console.error(error instanceof Error ? error.message : error);
    process.exitCode = 1;
  })
  .finally(() => rmSync(scratch, { recursive: true }));
