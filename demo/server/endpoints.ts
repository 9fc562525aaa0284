import type { IncomingMessage, ServerResponse } from 'node:http';
import { cpus } from 'node:os';
import { Ledger } from './ledger.js';

const KEPT_VISITS = 100;
const SEARCH_MILLISECONDS = 750;
const MOODS: Record<string, { delay: number; status: number }> = {
  healthy: { delay: 250, status: 200 },
  slow: { delay: 5000, status: 200 },
  failing: { delay: 250, status: 503 },
};
const TIME_ZONES = Intl.supportedValuesOf('timeZone').map((name) => name.replaceAll('_', ' '));

class BadRequest extends Error {}

/** The demo's HTTP endpoints. Each takes `visit`, a UUID that keeps one page's counts apart from another's. */
export function createEndpoints(): (request: IncomingMessage, response: ServerResponse) => void {
  const ledgers = new Map<string, Ledger>();

  function ledgerOf(query: URLSearchParams): Ledger {
    const visit = read(query, 'visit', /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/, 'a UUID');
    const ledger = ledgers.get(visit) ?? new Ledger();
    // A Map keeps its order, so the first key is that of the visit heard from longest ago.
    ledgers.delete(visit);
    ledgers.set(visit, ledger);
    if (ledgers.size > KEPT_VISITS) ledgers.delete([...ledgers.keys()][0]);
    return ledger;
  }

  function measureCpu(query: URLSearchParams, response: ServerResponse): void {
    const duration = read(query, 'duration', /^[1-9]\d{2,3}$/, 'from 100 to 9999 milliseconds');
    ledgerOf(query).record('poll', '', response);
    const before = cpuTimes();
    // The headers go at once, so that it is the body that stalls.
    beginAnswer(response, 200).flushHeaders();
    answerAfter(Number(duration), response, () => {
      const { idle, total } = cpuTimes();
      return { busy: total > before.total ? 1 - (idle - before.idle) / (total - before.total) : 0 };
    });
  }

  function search(query: URLSearchParams, response: ServerResponse): void {
    const text = read(query, 'text', /^.{1,60}$/su, 'from 1 to 60 characters');
    const lane = read(query, 'lane', /^(promise|future)$/, 'promise or future');
    ledgerOf(query).record(lane === 'future' ? lane : 'promise', text, response);
    answerAfter(SEARCH_MILLISECONDS, response, () => ({
      text,
      matches: TIME_ZONES.filter((name) => name.toLowerCase().includes(text.toLowerCase())),
    }));
  }

  function answerInMood(query: URLSearchParams, response: ServerResponse): void {
    const mood = read(query, 'mood', /^(healthy|slow|failing)$/, 'healthy, slow or failing');
    ledgerOf(query).record('moody', mood, response);
    answerAfter(MOODS[mood].delay, response, () => ({ mood }), MOODS[mood].status);
  }

  return (request, response) => {
    response.setHeader('Cache-Control', 'no-store');
    if (request.method !== 'GET') {
      return answer(response.setHeader('Allow', 'GET'), 405, { error: 'The method must be GET' });
    }
    const [path, ...rest] = (request.url ?? '').split('?');
    const query = new URLSearchParams(rest.join('?'));
    try {
      if (path === '/cpu') measureCpu(query, response);
      else if (path === '/search') search(query, response);
      else if (path === '/moody') answerInMood(query, response);
      else if (path === '/ledger') ledgerOf(query).stream(response);
      else answer(response, 404, { error: 'There is no such endpoint' });
    } catch (error) {
      if (!(error instanceof BadRequest)) throw error;
      answer(response, 400, { error: error.message });
    }
  };
}

function read(query: URLSearchParams, name: string, pattern: RegExp, expected: string): string {
  const value = query.get(name) ?? '';
  if (!pattern.test(value)) throw new BadRequest(`${name} must be ${expected}`);
  return value;
}

function beginAnswer(response: ServerResponse, status: number): ServerResponse {
  return response.writeHead(status, {
    'Content-Type': 'application/json',
    'X-Content-Type-Options': 'nosniff',
  });
}

function answer(response: ServerResponse, status: number, body: object): void {
  if (!response.headersSent) beginAnswer(response, status);
  response.end(JSON.stringify(body));
}

function answerAfter(delay: number, response: ServerResponse, body: () => object, status = 200): void {
  const timer = setTimeout(() => answer(response, status, body()), delay);
  response.on('close', () => clearTimeout(timer));
}

function cpuTimes(): { idle: number; total: number } {
  const sum = { idle: 0, total: 0 };
  for (const { times } of cpus()) {
    sum.idle += times.idle;
    sum.total += times.idle + times.user + times.nice + times.sys + times.irq;
  }
  return sum;
}
