import type { VNode } from "preact";
import { Icon } from "../../shared/Icon";
import { Badge } from "../../shared/ui";
import { useHubEvent } from "../api/hub";
import type { Series } from "../api/types";
import { useResource } from "../api/useResource";
import { EntryLink } from "../app/controls";
import { Link } from "../app/router";
import { Empty, Page, Pending } from "../app/states";
import { timetable } from "./timetable";

export function SeriesBadge({ series }: { series: Series }): VNode {
  if (series.paused) return <Badge tone="warn">Paused</Badge>;
  return series.upcoming.length > 0 ? <Badge tone="good">Running</Badge> : <Badge>Ended</Badge>;
}

export function SeriesListPage(): VNode {
  const list = useResource<Series[]>("/series", true);
  useHubEvent("Series", list.reload);
  if (!list.data) return <Pending resources={[list]} />;
  const create = (
    <Link to="/series/new" class="button primary">
      <Icon name="plus" size={16} /> New series
    </Link>
  );
  return (
    <Page
      title="Series"
      subtitle="Rounds that open, close and publish by themselves."
      actions={list.data.length > 0 && create}
    >
      {list.data.length === 0 && (
        <Empty icon="clock" title="No series yet">
          <p class="muted">For example: weekdays, bidding closes at 06:30, travel from 07:00.</p>
          {create}
        </Empty>
      )}
      <div class="stack tight">
        {list.data.map((series) => (
          <EntryLink key={series.id} to={`/series/${series.id}`} title={series.name} hint={timetable(series)}>
            <SeriesBadge series={series} />
          </EntryLink>
        ))}
      </div>
    </Page>
  );
}
