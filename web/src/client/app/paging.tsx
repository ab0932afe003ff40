import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { get } from "../api/http";
import { type Resource, useLoad } from "../api/useResource";

const pageSize = 50;

/** A list that grows by a page at a time. `more` is the button for that, while there may be more. */
export function useList<T>(path: string, query: Record<string, string> = {}): Resource<T[]> & { more: VNode | null } {
  const [pages, setPages] = useState(1);
  const address = (page: number): string =>
    `${path}?${new URLSearchParams({ ...query, limit: `${pageSize}`, offset: `${page * pageSize}` })}`;
  const load = async (): Promise<T[]> =>
    (await Promise.all(Array.from({ length: pages }, (_, page) => get<T[]>(address(page))))).flat();
  const list = useLoad(address(0), load, true);
  const grow = (): void => {
    setPages(pages + 1);
    list.reload();
  };
  const more = (
    <button type="button" class="button" onClick={grow}>
      Show more
    </button>
  );
  return { ...list, more: list.data?.length === pages * pageSize ? more : null };
}
