import type { ServerResponse } from 'node:http';

/** Whose requests they are: the poll's, those of one side of the search, or those to the moody endpoint. */
export type Lane = 'poll' | 'promise' | 'future' | 'moody';

/** One request as the server saw it. Times are epoch milliseconds. */
export interface Entry {
  readonly label: string;
  readonly startedAt: number;
  endedAt?: number;
  state: 'open' | 'answered' | 'aborted';
}

/** The totals of a lane, and its latest requests. */
export interface Tally {
  answered: number;
  aborted: number;
  recent: Entry[];
}

export type Tallies = Record<Lane, Tally>;

const RECENT_ENTRIES = 30;

/** The server's own record of one page's requests. It owes nothing to the library, so it can be its witness. */
export class Ledger {
  private readonly readers = new Set<ServerResponse>();
  private readonly tallies: Tallies = {
    poll: { answered: 0, aborted: 0, recent: [] },
    promise: { answered: 0, aborted: 0, recent: [] },
    future: { answered: 0, aborted: 0, recent: [] },
    moody: { answered: 0, aborted: 0, recent: [] },
  };

  /** Follows a request to its end. It was aborted if its connection closed before the answer was written. */
  record(lane: Lane, label: string, response: ServerResponse): void {
    const tally = this.tallies[lane];
    const entry: Entry = { label, startedAt: Date.now(), state: 'open' };
    tally.recent = [...tally.recent, entry].slice(-RECENT_ENTRIES);
    response.on('close', () => {
      entry.endedAt = Date.now();
      entry.state = response.writableEnded ? 'answered' : 'aborted';
      tally[entry.state]++;
      this.publish();
    });
    this.publish();
  }

  /** Sends the tallies as server-sent events: now, and after each change. */
  stream(response: ServerResponse): void {
    response.writeHead(200, { 'Content-Type': 'text/event-stream' });
    this.readers.add(response);
    response.on('close', () => this.readers.delete(response));
    this.publish();
  }

  private publish(): void {
    for (const reader of this.readers) reader.write(`data: ${JSON.stringify(this.tallies)}\n\n`);
  }
}
