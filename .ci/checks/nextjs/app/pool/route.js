import { workerPool } from "@everydo/schedule/workers";

export async function GET() {
  try {
    const pool = workerPool("tasks.cjs");
    return Response.json(await pool.call("double", 21).finally(() => pool.close()));
  } catch (error) {
    return Response.json(error.message);
  }
}
