-- The ledger's keys, and the steps that its operations share.
-- Each operation is atomic and safe to repeat. Times are seconds on the server's clock.
-- A full server refuses a script only at its first write, and never refuses a removal. So the operations
-- that finish work begin with one, and a full server drains.
--
-- V is a batch's format version. New batches get version 2, so that workers of release 1.0, which would
-- ignore newer options, leave them alone. Version 2 only adds keys and fields, so the same rules finish a
-- batch of version 1 where it lies, and release 1.0 can still work on that one and collect it.
--
-- pns:batches          batch -> V
-- pns:1:workers        name -> JSON; the live workers of every release
-- pns:2:hindered       name -> JSON; the workers that run, but cannot take work
-- pns:2:swept          time of the last sweep
-- pns:2:upload:TOKEN   offset -> piece of a request that is too long for its link
-- pns:V:open           batches that have chunks
-- pns:V:BATCH:head     terms, counts and times
-- pns:V:BATCH:chunks   chunk -> JSON: label, rank, deaths, last_death, holder, since, lapsed, task
-- pns:V:BATCH:payloads chunk -> msgpack instances; and 'study' -> what a sweep's instances share
-- pns:V:BATCH:waiting  \
-- pns:V:BATCH:sent      > every chunk is in one of these: by rank, by time of sending, by end of lease
-- pns:V:BATCH:leases   /
-- pns:V:BATCH:best     chunk of one instance -> its checkpoint, which is its best record so far
-- pns:V:BATCH:solving  the same chunk -> JSON: the id, objective and bound of that record
-- pns:V:BATCH:results  a stream; an entry holds lines of JSON
-- pns:V:BATCH:failed   chunk of one failed instance -> JSON, with its entry in results; its payload is kept

local VERSION, BATCHES = 2, 'pns:batches'
local PARTS = {'head', 'chunks', 'payloads', 'waiting', 'sent', 'leases', 'best', 'solving', 'results', 'failed'}
local RETRY_RANK = 2 ^ 32 -- above any size: a chunk that was cut short has waited its turn already

local call = redis.call
local time = call('TIME')
local now = time[1] + time[2] / 1e6
local operations = {}
local batch, version, key

local function key_of(its_version, name) return 'pns:' .. its_version .. ':' .. name end

local function choose(id)
  batch, version = id, tonumber(call('HGET', BATCHES, id)) or VERSION
  key = {open = key_of(version, 'open')}
  for _, part in ipairs(PARTS) do key[part] = key_of(version, id .. ':' .. part) end
end

-- Each as its id and its version.
local function open_batches()
  local found = {}
  for its_version = 1, VERSION do
    for _, id in ipairs(call('SMEMBERS', key_of(its_version, 'open'))) do found[#found + 1] = {id, its_version} end
  end
  return found
end

-- The request: the operation, the batch, then the operation's own arguments.
local arguments, position = ARGV, 0
local function take()
  position = position + 1
  return arguments[position]
end

local function write_even_if_full() call('DEL', 'pns:nothing') end

local function head(field) return call('HGET', key.head, field) end

local function load(chunk)
  local stored = call('HGET', key.chunks, chunk)
  return stored and cjson.decode(stored)
end

local function save(chunk, entry) call('HSET', key.chunks, chunk, cjson.encode(entry)) end

-- Takes the chunk off its list, and charges the batch for the time that it has held a slot.
local function unlist(chunk, entry)
  for _, part in ipairs({'waiting', 'sent', 'leases'}) do call('ZREM', key[part], chunk) end
  if entry.since then call('HINCRBYFLOAT', key.head, 'seconds', math.max(now - entry.since, 0)) end
  entry.holder, entry.since = nil, nil
end

local function wait(chunk, entry)
  unlist(chunk, entry)
  save(chunk, entry)
  call('ZADD', key.waiting, -entry.rank - entry.deaths * RETRY_RANK, chunk)
  call('SADD', key.open, batch)
end

local function hold(chunk, entry, holder, lease)
  unlist(chunk, entry)
  entry.holder, entry.since = holder, now
  save(chunk, entry)
  call('ZADD', key.leases, now + lease, chunk)
end

local function take_chunk(deaths)
  local chunk = take()
  local label = take()
  local rank = tonumber(take())
  call('HSET', key.payloads, chunk, take())
  return chunk, {label = label, rank = rank, deaths = deaths}
end

local function count(status, number)
  call('HINCRBY', key.head, 'status:' .. status, number)
  call('HINCRBY', key.head, 'done', number)
end
