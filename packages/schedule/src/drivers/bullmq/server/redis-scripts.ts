import { CATALOG_SCRIPTS, type CatalogScript, FILING } from "./redis-catalog.js";
import { MOST_BYTES, REVISION_LENGTH } from "./table.js";

// Each script gets what the keys of its queue begin with as its one key, which leads a Cluster to the right node.

// Each further field of a job's hash costs some 60 bytes.
const WRITE = `${FILING}
local function write(queue, text, fields)
  -- The write has been withdrawn.
  if fields:byte(1) == 0 then return 0 end
  local id, revision, takenAt, filed, timestamp, indexes, leaves, notice, state, time, token, lockDuration =
    unpack(cjson.decode(fields))
  local job = queue .. id
  local old = call("HMGET", job, "data", "processedOn")
  if (old[1] or ""):sub(5, ${4 + REVISION_LENGTH}) ~= revision or (old[2] or "") ~= takenAt then return 0 end

  if not old[1] then
    call("SADD", queue .. "ids", id)
  elseif state ~= "same" and old[2] then
    if call("LREM", queue .. "active", -1, id) == 0 then call("LREM", queue .. "wait", -1, id) end
    call("DEL", job .. ":lock")
    if state ~= "removed" then call("HDEL", job, "processedOn", "stc", "ats", "delay") end
    -- BullMQ trims its events as it finishes a job, which it never gets to do here.
    call("XTRIM", queue .. "events", "MAXLEN", "~", 1000)
  elseif state ~= "same" and call("ZREM", queue .. "delayed", id) == 0 then
    -- To take it out of "wait" is a search of the backlog, which only a take out of turn is worth.
    if state ~= "active" then state = "same" elseif call("LREM", queue .. "wait", 1, id) == 0 then return 0 end
  end

  if state == "removed" then
    call("DEL", job)
    call("SREM", queue .. "ids", id)
  else
    call("HSET", job, "data", text, "timestamp", timestamp)
  end
  file(queue, id, state ~= "removed" and filed)
  if state == "delayed" then
    call("ZADD", queue .. "delayed", time * 4096, id)
    if call("ZRANGE", queue .. "delayed", 0, 0)[1] == id then call("ZADD", queue .. "marker", time, "1") end
  elseif state == "active" then
    call("LPUSH", queue .. "active", id)
    call("HSET", job, "processedOn", time)
    call("SET", job .. ":lock", token, "PX", lockDuration)
  end
  for index in leaves:gmatch("%S+") do call("SREM", queue .. "ids:" .. index, id) end
  for index in indexes:gmatch("%S+") do call("SADD", queue .. "ids:" .. index, id) end
  notify(queue, notice)
  return 1
end`;

/** Names a script. */
export type ScriptName =
  | CatalogScript
  | "write"
  | "take"
  | "read"
  | "page"
  | "lease"
  | "notify"
  | "lastNotice"
  | "wakeWorker"
  | "listOld"
  | "readOld"
  | "pauseOld"
  | "retireOld";

/** The Lua scripts of the Redis table. */
export const SCRIPTS: Record<ScriptName, string> = {
  ...CATALOG_SCRIPTS,

  write: `${WRITE}
local results = {}
for first = 1, #ARGV, 2 do results[#results + 1] = write(KEYS[1], ARGV[first], ARGV[first + 1]) end
return results`,

  // What BullMQ's own fetch does, for many jobs. Those in "wait" have stalled, or BullMQ has found them due.
  take: `
local call, queue, count, token, now, lockDuration = redis.call, KEYS[1], tonumber(ARGV[1]), unpack(ARGV, 2)
for _, limit in ipairs(call("HMGET", queue .. "meta", "paused", "concurrency", "max")) do
  if limit then return false end
end
if call("EXISTS", queue .. "prioritized") == 1 then return false end

local ids, rows = {}, {}
while #ids < count do
  local id = call("RPOP", queue .. "wait")
  if not id then break end
  ids[#ids + 1] = id
end
local due = call("ZRANGEBYSCORE", queue .. "delayed", 0, (now + 1) * 4096 - 1, "LIMIT", 0, count - #ids)
if #due > 0 then call("ZREMRANGEBYRANK", queue .. "delayed", 0, #due - 1) end
for _, id in ipairs(due) do ids[#ids + 1] = id end

for index, id in ipairs(ids) do
  call("SET", queue .. id .. ":lock", token, "PX", lockDuration)
  call("HSET", queue .. id, "processedOn", now)
  rows[index] = { id, unpack(call("HMGET", queue .. id, "data", "stc")) }
end
if #ids > 0 then
  call("LPUSH", queue .. "active", unpack(ids))
  -- This worker may be full now, so another must learn when the next job is due.
  call("ZADD", queue .. "marker", 0, "0")
end
return { rows, call("ZRANGE", queue .. "delayed", 0, 0, "WITHSCORES")[2] }`,

  read: `
local rows, bytes = {}, 0
for index, id in ipairs(ARGV) do
  rows[index] = redis.call("HMGET", KEYS[1] .. id, "data", "processedOn")
  bytes = bytes + #(rows[index][1] or "")
  if bytes > ${MOST_BYTES} then break end
end
return rows`,

  page: `return redis.call("SSCAN", KEYS[1] .. ARGV[1], ARGV[2], "COUNT", ARGV[3])`,

  lease: `${FILING}
local key, token, leaseEnd, forgetBefore, notice = KEYS[1] .. "replicas", unpack(ARGV)
local isNew = redis.call("ZADD", key, leaseEnd, token)
redis.call("ZREMRANGEBYSCORE", key, "-inf", forgetBefore)
notify(KEYS[1], notice)
return { isNew, redis.call("ZRANGE", key, 0, -1, "WITHSCORES") }`,

  notify: `${FILING}
for _, notice in ipairs(ARGV) do notify(KEYS[1], notice) end`,

  lastNotice: `
local last = redis.call("XREVRANGE", KEYS[1] .. "notices", "+", "-", "COUNT", 1)[1]
return last and last[1] or "0"`,

  wakeWorker: `redis.call("ZADD", KEYS[1] .. "marker", 0, "0")`,

  // These get the two queues of format 1 as their first arguments.

  listOld: `
local definitions, progress, last = unpack(ARGV)
if redis.call("EXISTS", definitions .. "meta", progress .. "meta") == 0 then return {} end
return {
  redis.call("ZRANGE", definitions .. "delayed", 0, last),
  redis.call("ZRANGE", progress .. "delayed", 0, last),
  redis.call("LRANGE", progress .. "wait", 0, last),
  redis.call("LRANGE", progress .. "active", 0, last),
}`,

  readOld: `
local definitions, progress, id = unpack(ARGV)
return {
  redis.call("HMGET", definitions .. id, "name", "data"),
  redis.call("HMGET", progress .. id, "name", "data"),
  redis.call("EXISTS", progress .. id .. ":lock"),
}`,

  pauseOld: `redis.call("HSET", ARGV[2] .. "meta", "paused", 1)`,

  retireOld: `${WRITE}
local definitions, progress, id, seenDefinition, seenProgress, mark = unpack(ARGV, 1, 6)
if (call("HGET", definitions .. id, "data") or "") ~= seenDefinition
  or (call("HGET", progress .. id, "data") or "") ~= seenProgress
  or call("EXISTS", progress .. id .. ":lock") == 1
  or (ARGV[7] and write(KEYS[1], ARGV[7], ARGV[8]) == 0) then return 0 end
call("ZREM", definitions .. "delayed", id)
if seenDefinition ~= "" then
  call("HSET", definitions .. id, "data", mark)
  call("ZADD", definitions .. "completed", 0, id)
end
call("DEL", progress .. id)
if call("ZREM", progress .. "delayed", id) == 0 and call("LREM", progress .. "active", 1, id) == 0 then
  call("LREM", progress .. "wait", 1, id)
end
return 1`,
};
