import type { Caller } from './caller';
import { digestOf, type NamedToken } from './credentials';
import type { Verified } from './oidc';

/** So long is a signature trusted without another look at the provider's keys. */
const TRUSTED_MS = 60_000;
const MOST_TRUSTED = 10_000;
const BEARER = /^bearer +(\S+)$/i;

/** Tokens are kept and compared only as digests, so that the time a look-up takes tells nothing of them. */
export class Authenticator {
  private readonly named = new Map<string, Caller>();
  private readonly verified = new Map<string, Verified>();

  constructor(
    tokens: readonly NamedToken[],
    private readonly verify?: (jwt: string) => Promise<Verified | undefined>,
  ) {
    for (const { name, scopes, ...secret } of tokens) {
      this.named.set('token' in secret ? digestOf(secret.token) : secret.sha256.toLowerCase(), { name, scopes });
    }
  }

  /** Who sent this `Authorization` header. It is a promise only when a signature has to be verified. */
  identify(header: string | undefined): Caller | undefined | Promise<Caller | undefined> {
    const token = BEARER.exec(header ?? '')?.[1];
    if (token === undefined) return undefined;
    const digest = digestOf(token);
    const named = this.named.get(digest);
    if (named) return named;
    const known = this.verified.get(digest);
    if (known && Date.now() < known.expires) return known.caller;
    return this.verify?.(token).then((verified) => verified && this.trust(digest, verified));
  }

  private trust(digest: string, { caller, expires }: Verified): Caller {
    if (this.verified.size >= MOST_TRUSTED) this.verified.clear();
    this.verified.set(digest, { caller, expires: Math.min(expires, Date.now() + TRUSTED_MS) });
    return caller;
  }
}
