import { Controller, type OnApplicationShutdown } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { Progress, SignedIn } from '../../application/console-views/draft-answers';
import { Id, nullable } from '../../domain/codecs/primitives';
import { may } from '../http/callers/credentials';
import { parameters } from '../http/routing/inputs';
import { type Answer, type Call, route, Serves } from '../http/routing/route';
import { followProgress } from './progress';

const CALLER = route({ method: 'GET', path: '/console/api/caller', scope: 'read', response: SignedIn });
const PROGRESS = route({
  method: 'GET',
  path: '/console/api/progress',
  scope: 'read',
  query: parameters({ ticket: Id }, {}),
  response: nullable(Progress),
  frequent: true,
});

/** What the console asks about its own caller and their requests, which no worker knows. */
@Controller()
export class CallerController implements OnApplicationShutdown {
  private readonly reports = new LRUCache<string, Progress>({ max: 100 });
  private readonly stopFollowing = followProgress((ticket, progress) => this.reports.set(ticket, progress));

  @Serves(CALLER)
  caller({ caller }: Call<typeof CALLER>): Answer<typeof CALLER> {
    return { name: caller.name, mayWrite: may(caller, 'write') };
  }

  @Serves(PROGRESS)
  progress({ query }: Call<typeof PROGRESS>): Answer<typeof PROGRESS> {
    return this.reports.get(query.ticket) ?? null;
  }

  onApplicationShutdown(): void {
    this.stopFollowing();
  }
}
