import { nextTurn } from "../../../time/turn.js";

/** How requests are put together. */
export interface Batching {
  /** The most requests in a batch. */
  readonly size: number;
  /** The most batches under way. Later requests gather meanwhile, so a slow server gets larger batches. */
  readonly atOnce: number;
}

/**
 * The most characters of text in a batch of more than one request. The server is silent until it has a whole batch, so
 * on a slow link a larger one would be cut at its deadline, at every try.
 */
const MOST_TEXT = 2 ** 19;

interface Waiting<Request, Answer> {
  readonly request: Request;
  resolve(answer: Answer): void;
  reject(error: unknown): void;
}

/** Gives a function whose requests of one turn of the event loop are sent together. `send` gives their answers in order. */
export function batched<Request extends { readonly text: string }, Answer>(
  send: (requests: Request[]) => Promise<Answer[]>,
  { size, atOnce }: Batching,
): (request: Request) => Promise<Answer> {
  const waiting: Waiting<Request, Answer>[] = [];
  let underWay = 0;
  const nextBatch = (): typeof waiting => {
    let length = 0;
    const end = waiting.findIndex(({ request }, index) => {
      length += request.text.length;
      return index === size || (index > 0 && length > MOST_TEXT);
    });
    return waiting.splice(0, end === -1 ? size : end);
  };
  const sendWaiting = (): void => {
    while (waiting.length > 0 && underWay < atOnce) void sendBatch(nextBatch());
  };
  const sendBatch = async (batch: typeof waiting): Promise<void> => {
    underWay++;
    try {
      const answers = await send(batch.map(({ request }) => request));
      for (const [index, { resolve }] of batch.entries()) resolve(answers[index] as Answer);
    } catch (error) {
      for (const { reject } of batch) reject(error);
    }
    underWay--;
    sendWaiting();
  };
  return (request) =>
    new Promise((resolve, reject) => {
      const count = waiting.push({ request, resolve, reject });
      if (count === 1) nextTurn(sendWaiting);
      if (count === size) sendWaiting();
    });
}
