import { createRemoteJWKSet, errors, type JWTPayload, jwtVerify } from 'jose';
import type { Logger } from 'pino';
import { messageOf } from '../../../application/errors';
import { Id } from '../../../domain/codecs/primitives';
import { tryAgain } from '../problem';
import { type Caller, type Scope, SCOPES } from './caller';
import type { Oidc } from './credentials';

const ALGORITHMS = ['RS256', 'RS384', 'RS512', 'PS256', 'PS384', 'PS512', 'ES256', 'ES384', 'ES512', 'EdDSA'];
const CLOCK_SKEW_SECONDS = 5;

export interface Verified {
  readonly caller: Caller;
  /** In milliseconds since 1970. */
  readonly expires: number;
}

/** Providers differ: `scope` or `scp`, as words or as a list. */
const scopesOf = ({ scope, scp }: JWTPayload): Scope[] => {
  const words = [scope, scp].flat().flatMap((claim) => (typeof claim === 'string' ? claim.split(' ') : []));
  return SCOPES.filter((each) => words.includes(each) || words.includes(`sharelog:${each}`));
};

/** jose tells a failed fetch from a bad token only by its class of error. */
const isOutage = (error: unknown): boolean =>
  !(error instanceof errors.JWKSNoMatchingKey || error instanceof errors.JWKSMultipleMatchingKeys);

/** Verifies JSON Web Tokens against a provider's keys. Gives undefined for a token that is not good. */
export const verifierFor = (oidc: Oidc, log: Logger): ((token: string) => Promise<Verified | undefined>) => {
  const keys = createRemoteJWKSet(new URL(oidc.jwks));
  const rules = {
    issuer: oidc.issuer,
    audience: oidc.audience,
    algorithms: ALGORITHMS,
    requiredClaims: ['exp', 'sub'],
    clockTolerance: CLOCK_SKEW_SECONDS,
  };
  const outage = tryAgain(503, 'unavailable', "the identity provider's keys cannot be read");
  const keyFor = (...token: Parameters<typeof keys>): ReturnType<typeof keys> =>
    keys(...token).catch((error: unknown) => {
      if (!isOutage(error)) throw error;
      log.error({ cause: messageOf(error) }, outage.message);
      throw outage;
    });
  return async (token) => {
    try {
      const { payload } = await jwtVerify(token, keyFor, rules);
      const { sub: name, exp = 0 } = payload;
      return Id.is(name) ? { caller: { name, scopes: scopesOf(payload) }, expires: exp * 1000 } : undefined;
    } catch (error) {
      if (error === outage) throw error;
      // Only these two are logged: jose's errors carry the token's claims, and its messages quote headers.
      const claim = error instanceof errors.JWTClaimValidationFailed ? error.claim : undefined;
      log.info({ code: error instanceof errors.JOSEError ? error.code : undefined, claim }, 'a JWT was refused');
      return undefined;
    }
  };
};
