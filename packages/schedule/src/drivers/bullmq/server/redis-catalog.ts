import { type Catalog, END, type Filing, keyOf, type Page, pageOf } from "./catalog.js";
import { REVISION_LENGTH } from "./table.js";

// "catalog" is a sorted set of the entries, all with the score 0. The hash "catalog:keys" has each job's key and revision,
// since a job's own hash may be removed by others. What they write shows in three ways:
//
// - An earlier release sends a notice when it changes or removes a job. "catalog:state" has the last notice that has been
//   dealt with, so those after it are theirs. Their jobs go in the set "catalog:unfiled".
// - It sends none when it adds a job, but then "ids" has more members than "catalog:keys".
// - BullMQ removes a job without a word, but then it has fewer jobs than "ids".
//
// In the last two cases, and if notices were trimmed before they were dealt with, all ids are looked at.

/** The stream of notices keeps at least this many. */
export const KEPT_NOTICES = 5000;

/** The Lua functions `file` and `notify`, and those that they need. Every notice of this release must go through `notify`. */
export const FILING: string = `
local call = redis.call

local function file(queue, id, filed)
  local old = call("HGET", queue .. "catalog:keys", id)
  local oldKey, key = old and old:match("^[^@]*"), filed and filed:match("^[^@]*")
  if oldKey and oldKey ~= key then call("ZREM", queue .. "catalog", oldKey .. id) end
  if key and oldKey ~= key then call("ZADD", queue .. "catalog", 0, key .. id) end
  if filed then call("HSET", queue .. "catalog:keys", id, filed) elseif old then call("HDEL", queue .. "catalog:keys", id) end
end

local isCaughtUp = false
local function catchUp(queue)
  if isCaughtUp then return end
  isCaughtUp = true
  local last = call("HGET", queue .. "catalog:state", "notice") or "0"
  local notices = call("XRANGE", queue .. "notices", last, "+")
  if #notices == 0 or notices[#notices][1] == last then return end
  if #notices >= ${KEPT_NOTICES} then call("HINCRBY", queue .. "catalog:state", "gaps", 1) end
  for _, notice in ipairs(notices) do
    local id = notice[1] ~= last and notice[2][2]:match("^(%S+) ")
    if id and call("EXISTS", queue .. id) == 1 then call("SADD", queue .. "catalog:unfiled", id)
    elseif id then file(queue, id, false) end
  end
  call("HSET", queue .. "catalog:state", "notice", notices[#notices][1])
end

local function notify(queue, notice)
  if notice == "" then return end
  catchUp(queue)
  local id = call("XADD", queue .. "notices", "MAXLEN", "~", ${KEPT_NOTICES}, "*", "text", notice)
  call("HSET", queue .. "catalog:state", "notice", id)
end`;

const CHECKS = `${FILING}
local queue = KEYS[1]

local function revisionOf(id)
  local data = call("HGET", queue .. id, "data")
  return data and data:sub(5, ${4 + REVISION_LENGTH})
end

-- It forgets a job that has gone.
local function isUnfiled(id)
  local revision = revisionOf(id)
  if not revision then
    file(queue, id, false)
    call("SREM", queue .. "ids", id)
  elseif (call("HGET", queue .. "catalog:keys", id) or ""):match("@(.*)") ~= revision then return true end
  call("SREM", queue .. "catalog:unfiled", id)
  return false
end`;

/** Names a script of the catalog. */
export type CatalogScript = "catalogPage" | "unfiled" | "file" | "drop";

/** The Lua scripts of the catalog. */
export const CATALOG_SCRIPTS: Record<CatalogScript, string> = {
  catalogPage: `
local from, size, entries = ARGV[1], ARGV[2], {}
for index = 3, #ARGV do
  local section = ARGV[index]
  local found = redis.call("ZRANGEBYLEX", KEYS[1] .. "catalog", "(" .. section .. from, "(" .. section .. "${END}", "LIMIT", 0, size)
  for _, entry in ipairs(found) do entries[#entries + 1] = entry:sub(#section + 1) end
end
return entries`,

  // It scans up to three keys, one after another. "gaps" is their number at the start, all of which the scans make up for.
  unfiled: `${CHECKS}
local size, key, cursor, gaps = unpack(ARGV)
catchUp(queue)
local state = call("HMGET", queue .. "catalog:state", "gaps", "closedGaps")
gaps = gaps or state[1] or "0"

local function isWhole()
  local ids, jobs = call("SCARD", queue .. "ids"), 0
  for _, list in ipairs({ "wait", "active", "paused" }) do jobs = jobs + call("LLEN", queue .. list) end
  for _, set in ipairs({ "delayed", "prioritized", "completed", "failed" }) do jobs = jobs + call("ZCARD", queue .. set) end
  return state[1] == state[2] and ids == call("HLEN", queue .. "catalog:keys") and ids <= jobs
end

local isHash = key == "catalog:keys"
local scanned, ids = call(isHash and "HSCAN" or "SSCAN", queue .. key, cursor, "COUNT", size), {}
for index = 1, #scanned[2], isHash and 2 or 1 do
  if isUnfiled(scanned[2][index]) then ids[#ids + 1] = scanned[2][index] end
end
if (scanned[1] == "0" or key ~= "catalog:unfiled") and isWhole() then return { ids } end
if scanned[1] ~= "0" then return { ids, key, scanned[1], gaps } end
if key == "catalog:unfiled" then return { ids, "ids", "0", gaps } end
if key == "ids" and state[1] ~= state[2] then return { ids, "catalog:keys", "0", gaps } end
if key == "ids" then return { ids } end
-- The caller may never get to file these.
for _, id in ipairs(ids) do call("SADD", queue .. "catalog:unfiled", id) end
if tonumber(gaps) > tonumber(state[2] or 0) then call("HSET", queue .. "catalog:state", "closedGaps", gaps) end
return { ids }`,

  file: `${CHECKS}
for first = 1, #ARGV, 4 do
  local id, filed, timestamp, indexes = unpack(ARGV, first, first + 3)
  if isUnfiled(id) then
    file(queue, id, filed)
    call("HSET", queue .. id, "timestamp", timestamp)
    for index in indexes:gmatch("%S+") do call("SADD", queue .. "ids:" .. index, id) end
    if isUnfiled(id) then call("SADD", queue .. "catalog:unfiled", id) end
  end
end`,

  drop: `${CHECKS}
for first = 2, #ARGV, 2 do
  if (revisionOf(ARGV[first]) or "") == ARGV[first + 1] then call("SREM", queue .. "ids:" .. ARGV[1], ARGV[first]) end
end`,
};

/** What "catalog:keys" has for a job. */
export function filedAs(revision: string, filing: Filing): string {
  return `${keyOf(filing)}@${revision}`;
}

/** A queue's catalog on Redis. */
export function redisCatalog(
  run: <Result>(name: CatalogScript, args: (string | number)[]) => Promise<Result>,
): Catalog {
  return {
    async page(sections, from, size): Promise<Page> {
      const entries = await run<string[]>("catalogPage", [from ?? "", size, ...sections]);
      return pageOf(entries.sort().slice(0, size), size);
    },

    async unfiled(from, size): Promise<Page> {
      const position = (from ?? "catalog:unfiled 0").split(" ");
      const [ids, ...next] = await run<[string[], ...string[]]>("unfiled", [size, ...position]);
      return { ids, next: next.join(" ") || undefined };
    },

    file: (jobs) =>
      run(
        "file",
        jobs.flatMap((job) => [job.id, filedAs(job.revision, job), job.timestamp, job.indexes.join(" ")]),
      ),

    drop: (index, jobs) => run("drop", [index, ...jobs.flatMap(({ id, revision }) => [id, revision])]),
  };
}
