import { nextTurn } from "../../../time/turn.js";

/** With more requests in one call, the server would be idle while they are being made. */
const LARGEST_BATCH = 16;

interface Waiting<Request, Answer> {
  readonly request: Request;
  resolve(answer: Answer | undefined): void;
  reject(error: unknown): void;
}

/** Gives a function whose requests of one turn of the event loop are sent together. `send` gives their answers in order. */
export function batched<Request, Answer>(
  send: (requests: Request[]) => Promise<Answer[]>,
): (request: Request) => Promise<Answer | undefined> {
  const waiting: Waiting<Request, Answer>[] = [];
  const sendWaiting = async (): Promise<void> => {
    const batch = waiting.splice(0);
    if (batch.length === 0) return;
    try {
      const answers = await send(batch.map(({ request }) => request));
      for (const [index, { resolve }] of batch.entries()) resolve(answers[index]);
    } catch (error) {
      for (const { reject } of batch) reject(error);
    }
  };
  return (request) =>
    new Promise((resolve, reject) => {
      const count = waiting.push({ request, resolve, reject });
      if (count === 1) nextTurn(sendWaiting);
      if (count === LARGEST_BATCH) void sendWaiting();
    });
}
