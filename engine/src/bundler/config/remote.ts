import { isJsonObject, type Json, type JsonObject, valueAt } from "../../model/json.ts";

export const REMOTE_VARIABLE = "CULPRIT_REMOTE_CACHE";

/** `cache.remote`, in its long form. */
export interface RemoteOptions {
  url?: string;
  write?: boolean;
  ttlDays?: number;
  timeout?: number;
}

/** The same as the local cache may hold it. */
export interface KeptRemote extends RemoteOptions {
  /** Present where `url` has lost its password: the files that spell it out, whose text is not cached. */
  passwordIn?: string[];
}

export interface Address {
  host: string;
  port: number;
  db: number;
  tls: boolean;
  username?: string;
  password?: string;
  /** The URL without user and password: all that is ever shown or stored. */
  shown: string;
}

export const URL_FORM =
  "a URL such as rediss://user:password@host:6379, with any special character of the password %-encoded";

/** Undefined for anything but the URL of a Valkey or Redis server. */
export function parseAddress(text: string): Address | undefined {
  try {
    const { protocol, host, hostname, port, pathname, search, hash, username, password } = new URL(text);
    if (!/^(redis|valkey)s?:$/.test(protocol) || !hostname || search || hash || !/^(\/\d*)?$/.test(pathname))
      return undefined;
    // As for redis-cli, a lone word before the @ is the password.
    const [user, secret] = password === "" ? ["", username] : [username, password];
    return {
      host: hostname.replace(/^\[|\]$/g, ""),
      port: Number(port || 6379),
      db: Number(pathname.slice(1)),
      tls: /^(redis|valkey)s:/.test(protocol),
      ...(user && { username: decodeURIComponent(user) }),
      ...(secret && { password: decodeURIComponent(secret) }),
      shown: `${protocol}//${host}${pathname}`,
    };
  } catch {
    return undefined;
  }
}

/**
 * Takes `cache.remote` out of the options. No request can then read it, so its change rebuilds nothing and its password
 * is in no fingerprint. `remote` is not yet validated.
 */
export function splitRemote(written: JsonObject): { options: JsonObject; remote?: Json } {
  const remote = valueAt(written, ["cache", "remote"]);
  const { cache, ...others } = written;
  if (remote === undefined || !isJsonObject(cache)) return { options: written };
  const { remote: _remote, ...rest } = cache;
  return { options: Object.keys(rest).length > 0 ? { ...written, cache: rest } : others, remote };
}

export function longForm(remote: Json | undefined): RemoteOptions {
  return typeof remote === "string" ? { url: remote } : isJsonObject(remote) ? remote : {};
}
