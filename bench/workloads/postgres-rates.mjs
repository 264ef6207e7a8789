import { POSTGRES_QUEUES } from "../postgres-queues.mjs";
import { measure as measureRates } from "./engine-rates.mjs";

export const title = "Enqueue and drain 5,000 one-offs on PostgreSQL, beside other queues";
export const contenders = ["everydo", ...Object.keys(POSTGRES_QUEUES)];
export const repeats = 3;

export const measure = (contender) => measureRates(contender, "PostgreSQL");
