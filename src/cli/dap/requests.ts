import { type GenericSchema, getDotPath, type InferOutput, integer, minValue, number, pipe, safeParse } from "valibot";
import { UsageError } from "../../load/usage-error";

/** Answers a request with the body of its response. */
export type Handler<Context> = (context: Context, given: unknown) => unknown;

export const WHOLE = pipe(number(), integer());
export const COUNT = pipe(WHOLE, minValue(0));

/** A handler that sees only arguments of the right shape. */
export function handler<Context, Schema extends GenericSchema>(
  schema: Schema,
  answer: (context: Context, given: InferOutput<Schema>) => unknown,
): Handler<Context> {
  return (context, given) => {
    const result = safeParse(schema, given ?? {});
    if (result.success) return answer(context, result.output);
    const [issue] = result.issues;
    const name = `\`${getDotPath(issue) ?? "arguments"}\``;
    throw new UsageError(
      issue.input === undefined ? `${name} is missing` : `${name} must be ${issue.expected}, not ${issue.received}`,
    );
  };
}
