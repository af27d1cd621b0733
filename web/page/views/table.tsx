import type { VNode } from "preact";
import { screen } from "../state/screen";
import { useStore } from "../state/store";
import { machine } from "../state/workers";
import { ColumnHeads, Remark, Scroller } from "../widgets";
import { useChanges, useInspection } from "./inspection";
import { Value } from "./parts";

/** State that only this machine has, such as its pages or its traps. The table goes by the name of its tab. */
export function TableView(): VNode | null {
  const { view: name } = useStore(screen);
  const { value: table, step } = useInspection(() => machine.table(name), [name]);
  const keyOf = (row: readonly string[], column: number): string => `${table?.name} ${row[0]} ${column}`;
  const cells = table?.rows.flatMap((row) => row.map((text, column) => [keyOf(row, column), text] as const)) ?? [];
  const isChanged = useChanges(step, cells);
  if (!table) return null;
  return (
    <Scroller label={`The machine's ${table.name}`}>
      <table class="data">
        <ColumnHeads titles={table.columns} />
        <tbody>
          {table.rows.map((row, at) => (
            <tr key={at}>
              {row.map((text, column) => (
                <td key={column}>
                  <Value text={text} isChanged={isChanged(keyOf(row, column))} />
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {table.rows.length === 0 && <Remark>There are none at this step.</Remark>}
    </Scroller>
  );
}
