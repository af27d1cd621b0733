/** Checks types as they are written, and the declarations that consist of them. */

import { quote } from "../../source/characters";
import type { Span } from "../../source/source-file";
import { K_LIMITS } from "../limits";
import type { EnumDeclaration, FunctionDeclaration, RecordDeclaration, TypeSyntax } from "../syntax/tree";
import { constantInteger } from "./constants";
import { type EnumMember, reportDuplicate, type Scope } from "./scope";
import type { Signature, Variable } from "./tree";
import {
  alignmentOf,
  alignUp,
  arrayOf,
  BASE_TYPES,
  type IntegerType,
  pointerTo,
  type RecordType,
  S32,
  type Type,
  UNKNOWN,
  VOID,
  wrapTo,
} from "./types";

function refuse(scope: Scope, span: Span, message: string, hint?: string): Type {
  scope.reporter.error(span, message, { hint });
  scope.unit.flaws++;
  return UNKNOWN;
}

function withinLimit(type: Type, span: Span, scope: Scope): Type {
  if (type.bytes <= K_LIMITS.typeBytes) return type;
  return refuse(scope, span, `${quote(type.name)} is larger than the limit of ${K_LIMITS.typeBytes / 2 ** 20} MiB`);
}

export function checkType({ span, base, stars, lengths }: TypeSyntax, scope: Scope): Type {
  let type = UNKNOWN;
  if ("tag" in base) type = scope.unit.resolveTag(base.kind, base.tag, scope, stars === 0);
  else if (base.kind !== "invalid") type = BASE_TYPES[base.kind];
  for (let star = 0; star < stars; star++) type = pointerTo(type);
  if (type === VOID && lengths.length > 0) type = refuse(scope, span, "an array cannot hold `void`");
  for (const written of lengths.toReversed()) {
    const length = constantInteger(written, scope, "an array's length");
    if (length === undefined || type === UNKNOWN) type = UNKNOWN;
    else if (length < 1)
      type = refuse(scope, written.span, `an array's length must be at least 1, but this is ${length}`);
    else type = withinLimit(arrayOf(type, length), span, scope);
  }
  if (type === UNKNOWN) scope.unit.flaws++;
  return type;
}

/** @param what Such as `a variable`. */
export function checkValueType(syntax: TypeSyntax, scope: Scope, what: string): Type {
  const type = checkType(syntax, scope);
  return type === VOID
    ? refuse(scope, syntax.span, `${what} cannot be \`void\``, "a pointer to anything is `void*`")
    : type;
}

export function checkSignature(declaration: FunctionDeclaration, scope: Scope): Signature {
  const parameters = declaration.parameters.map(({ name, type: written, isConst }): Variable => {
    const declared = checkValueType(written, scope, "a parameter");
    const type = declared.kind === "array" ? pointerTo(declared.element) : declared;
    if (name.text) scope.reporter.define(name, "variable", `${name.text} : ${type.name}`);
    return { kind: "variable", name, role: "parameter", type, isConst, isAddressTaken: false, isUsed: false };
  });
  let result = checkType(declaration.result, scope);
  if (result.kind === "array") {
    result = refuse(scope, declaration.result.span, "a function cannot return an array", "put the array in a struct");
  }
  const signature = { parameters, result };
  const { name } = declaration;
  if (name.text) scope.reporter.define(name, "function", describeFunction(name.text, signature));
  return signature;
}

export function describeFunction(name: string, { parameters, result }: Signature): string {
  return `${name}(${parameters.map((it) => `${it.name.text} : ${it.type.name}`).join(", ")}) : ${result.name}`;
}

export function layOut(declaration: RecordDeclaration, record: RecordType, scope: Scope): void {
  const { reporter } = scope;
  for (const { name, type: written } of declaration.fields) {
    const type = checkValueType(written, scope, "a field");
    const earlier = record.fieldsByName.get(name.text);
    if (earlier) reportDuplicate(reporter, name, earlier.declared);
    if (earlier || !name.text) continue;
    const offset = record.isUnion ? 0 : alignUp(record.bytes, alignmentOf(type));
    const field = { name: name.text, offset, type, declared: name };
    record.fields.push(field);
    record.fieldsByName.set(name.text, field);
    record.bytes = Math.max(record.bytes, offset + type.bytes);
    record.alignment = Math.max(record.alignment, alignmentOf(type));
    reporter.define(name, "field", `${name.text} : ${type.name}`);
  }
  record.bytes = alignUp(record.bytes, record.alignment);
  if (withinLimit(record, declaration.name, scope) === UNKNOWN) record.bytes = 0;
  if (declaration.name.text) reporter.define(declaration.name, "type", record.name);
}

function checkEnumBase(written: TypeSyntax | undefined, scope: Scope): IntegerType {
  if (!written) return S32;
  const base = checkType(written, scope);
  if (base.kind === "integer") return base;
  if (base !== UNKNOWN) refuse(scope, written.span, `an enum needs an integer type, not ${quote(base.name)}`);
  return S32;
}

/** @param publish Gets each member in time for the next to use it. */
export function checkEnum(
  declaration: EnumDeclaration,
  scope: Scope,
  publish: (index: number, member: EnumMember) => void,
): Type {
  const base = checkEnumBase(declaration.base, scope);
  const members = new Map<string, number>();
  const type: IntegerType = { ...base, name: `enum ${declaration.name.text}`, members };
  let next = 0;
  for (const [index, { name, value: written }] of declaration.members.entries()) {
    const wanted = (written && constantInteger(written, scope, "a member's value")) ?? next;
    const value = wrapTo(type, wanted);
    // Either reading of a full word is accepted, as it is in an assignment.
    if (value !== wanted && !(written && type.bytes === 4)) {
      refuse(
        scope,
        written?.span ?? name,
        `${quote(name.text)} is ${wanted}, which does not fit in ${quote(base.name)}`,
      );
    }
    members.set(name.text, value);
    publish(index, { kind: "member", name, type, value });
    if (name.text) scope.reporter.define(name, "constant", `${name.text} : ${type.name} = ${value}`);
    next = value + 1;
  }
  if (declaration.name.text) scope.reporter.define(declaration.name, "type", `${type.name} : ${base.name}`);
  return type;
}
