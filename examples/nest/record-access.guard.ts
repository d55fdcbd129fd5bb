import { type CanActivate, type ExecutionContext, Inject, Injectable, NotFoundException } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { type Level, Sharelog } from 'sharelog';

const LEVELS: readonly Level[] = ['None', 'Read', 'Edit', 'All'];

/** The level that a route needs on the record in its `:id`. */
export const Needs = Reflector.createDecorator<Level>();

interface Request {
  readonly headers: Record<string, string | undefined>;
  readonly params: { readonly id?: string };
}

@Injectable()
export class RecordAccessGuard implements CanActivate {
  constructor(
    @Inject(Sharelog) private readonly sharelog: Sharelog,
    @Inject(Reflector) private readonly reflector: Reflector,
  ) {}

  canActivate(context: ExecutionContext): boolean {
    const needed: Level | undefined = this.reflector.get(Needs, context.getHandler());
    const { headers, params } = context.switchToHttp().getRequest<Request>();
    // This header stands in for your own sign-in. Anyone can send it, so never trust it in a real application.
    const user = headers['x-user'];
    if (needed === undefined || user === undefined || params.id === undefined) return false;

    const level = this.sharelog.level(user, params.id);
    // A record that a user cannot read looks like one that does not exist.
    if (level === 'None') throw new NotFoundException();
    return LEVELS.indexOf(level) >= LEVELS.indexOf(needed);
  }
}
