import { nextTurn } from "../../../time/turn.js";

/** How requests are put together. */
export interface Batching {
  /** The most requests in a batch. */
  readonly size: number;
  /** The most batches under way. Later requests gather meanwhile, so a slow server gets larger batches. */
  readonly atOnce: number;
}

interface Waiting<Request, Answer> {
  readonly request: Request;
  resolve(answer: Answer): void;
  reject(error: unknown): void;
}

/** Gives a function whose requests of one turn of the event loop are sent together. `send` gives their answers in order. */
export function batched<Request, Answer>(
  send: (requests: Request[]) => Promise<Answer[]>,
  { size, atOnce }: Batching,
): (request: Request) => Promise<Answer> {
  const waiting: Waiting<Request, Answer>[] = [];
  let underWay = 0;
  const sendWaiting = (): void => {
    while (waiting.length > 0 && underWay < atOnce) void sendBatch(waiting.splice(0, size));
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
