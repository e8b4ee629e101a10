import { createHash, timingSafeEqual } from 'node:crypto';
import { isIP } from 'node:net';
import type { MiddlewareHandler } from 'hono';
import { secureHeaders } from 'hono/secure-headers';
import { quote } from '../../src/core/input-error.js';
import { httpError } from './errors.js';
import type { Access } from './listen.js';
import type { Exchange, NodeEnv } from './request.js';

const [SELF, NONE] = [["'self'"], ["'none'"]];

export const securityHeaders = secureHeaders({
  contentSecurityPolicy: {
    defaultSrc: NONE,
    scriptSrc: SELF,
    styleSrc: SELF,
    imgSrc: SELF,
    connectSrc: SELF,
    baseUri: NONE,
    formAction: NONE,
    frameAncestors: NONE,
  },
  xFrameOptions: 'DENY',
  // With no referrer at all, some browsers hide the origin of the console's own requests.
  referrerPolicy: 'same-origin',
  // That is for whoever adds TLS to decide.
  strictTransportSecurity: false,
});

const FORM_TYPE = /^(application\/x-www-form-urlencoded|multipart\/form-data|text\/plain)/i;

const hostOf = (url: string): string | undefined => (URL.canParse(url) ? new URL(url).host : undefined);

const originOf = (url: string): string | undefined => (URL.canParse(url) ? new URL(url).origin : undefined);

/** Whether no stranger's DNS can point this name here. */
const isOwnName = (hostname: string): boolean =>
  /(^|\.)localhost\.?$/.test(hostname) || isIP(hostname.replace(/^\[|\]$/g, '')) !== 0;

/** A link to the console, which the page that has it cannot read; or one of the page's files, which hold no data. */
const isVisit = ({ req }: Exchange): boolean =>
  req.method === 'GET' &&
  (req.path.startsWith('/console/') ||
    (req.path === '/' && (req.header('Sec-Fetch-Dest') ?? 'document') === 'document'));

const ANOTHER_SITE = "requests from another site's page are refused";

/** Why a request may be another site's, if it may. */
function foreignness({ req }: Exchange, { token, publicUrl }: Access): string | undefined {
  const site = req.header('Sec-Fetch-Site');
  if (site !== undefined && site !== 'same-origin' && site !== 'none') return ANOTHER_SITE;
  // A proxy may have changed the Host, and the browser's own word is enough where a token guards the rest.
  if (token !== undefined && site === 'same-origin') return undefined;
  const sender = req.header('Origin') ?? req.header('Referer');
  if (sender !== undefined) {
    const isOwn =
      hostOf(sender) === hostOf(req.url) ||
      (publicUrl !== undefined && originOf(sender) === originOf(publicUrl));
    return isOwn
      ? undefined
      : `${ANOTHER_SITE}. If this is the server's own page behind a proxy, start the server with --public-url and the page's address`;
  }
  // An old browser may send a form with none of those. curl's body has a form's type too, but curl asks for no page.
  const isForm =
    FORM_TYPE.test(req.header('Content-Type') ?? '') &&
    /^Mozilla/.test(req.header('User-Agent') ?? '') &&
    /text\/html/.test(req.header('Accept') ?? '');
  return isForm ? ANOTHER_SITE : undefined;
}

/** Refuses what another site's page could have a browser send. With a token, rebinding a name gains it nothing. */
export const refuseForeignPages =
  (access: Access): MiddlewareHandler<NodeEnv> =>
  (c, next) => {
    const [{ hostname }, { token, publicUrl }] = [new URL(c.req.url), access];
    if (
      token === undefined &&
      !isOwnName(hostname) &&
      hostname !== (publicUrl && new URL(publicUrl).hostname)
    )
      throw httpError(
        'foreign',
        `without a token, the server answers only to localhost or an address, not ${quote(hostname)}; --public-url names one more`,
      );
    const cause = isVisit(c) ? undefined : foreignness(c, access);
    if (cause) throw httpError('foreign', cause);
    return next();
  };

/** Digests have one length, so the time to compare them says nothing of the token's. */
const digestOf = (text: string): Buffer => createHash('sha256').update(text).digest();

const tokenIn = (c: Exchange): string | undefined =>
  /^Bearer +(.+)$/i.exec(c.req.header('Authorization') ?? '')?.[1];

export const hasToken = (c: Exchange, token: string | undefined): boolean =>
  token !== undefined && timingSafeEqual(digestOf(tokenIn(c) ?? ''), digestOf(token));

export const requireToken =
  ({ token, readToken }: Access): MiddlewareHandler<NodeEnv> =>
  (c, next) => {
    if (token === undefined || hasToken(c, token)) return next();
    if (hasToken(c, readToken)) {
      if (c.req.method === 'GET' || c.req.method === 'HEAD') return next();
      throw httpError(
        'foreign',
        'this token can only look; ask whoever runs the server for the one that can change things',
      );
    }
    c.header('WWW-Authenticate', 'Bearer');
    throw httpError(
      'needsToken',
      tokenIn(c) === undefined ? 'send the token, as "Authorization: Bearer TOKEN"' : 'the token is wrong',
    );
  };
