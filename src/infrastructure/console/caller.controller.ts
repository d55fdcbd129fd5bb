import { Controller } from '@nestjs/common';
import { SignedIn } from '../../application/console-views/draft-answers';
import { may } from '../http/callers/credentials';
import { type Answer, type Call, route, Serves } from '../http/routing/route';

const CALLER = route({ method: 'GET', path: '/console/api/caller', scope: 'read', response: SignedIn });

/** What the console asks about its own caller, which no worker knows. */
@Controller()
export class CallerController {
  @Serves(CALLER)
  caller({ caller }: Call<typeof CALLER>): Answer<typeof CALLER> {
    return { name: caller.name, mayWrite: may(caller, 'write') };
  }
}
