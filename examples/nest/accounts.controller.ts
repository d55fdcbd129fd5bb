import { Controller, Get, Headers, Inject, UnauthorizedException } from '@nestjs/common';
import { QueryError, Sharelog } from 'sharelog';

@Controller('accounts')
export class AccountsController {
  constructor(@Inject(Sharelog) private readonly sharelog: Sharelog) {}

  /** As in the guard, the header stands in for your own sign-in. */
  @Get()
  list(@Headers('x-user') user: string) {
    try {
      return Array.from(this.sharelog.visible(user, { object: 'Account' }), ({ record, level }) => ({ record, level }));
    } catch (error) {
      // Without a user, or with an unknown one, `visible` throws rather than list anything.
      throw error instanceof QueryError ? new UnauthorizedException() : error;
    }
  }
}
