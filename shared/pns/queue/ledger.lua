-- The ledger, format version 1. ARGV: the operation, the batch, then the operation's own arguments.
-- Each operation is atomic and safe to repeat. Times are seconds on the server's clock.
-- A full server refuses a script only at its first write, and never refuses a removal. So the operations
-- that finish work begin with one, and a full server drains.
--
-- pns:batches          batch -> format version; shared by all versions
-- pns:1:open           batches that have chunks
-- pns:1:workers        name -> JSON
-- pns:1:swept          time of the last sweep
-- pns:1:BATCH:head     terms, counts and times
-- pns:1:BATCH:chunks   chunk -> JSON: label, rank, deaths, last_death, holder, task
-- pns:1:BATCH:payloads chunk -> msgpack instances
-- pns:1:BATCH:waiting  \
-- pns:1:BATCH:sent      > every chunk is in one of these: by rank, by time of sending, by end of lease
-- pns:1:BATCH:leases   /
-- pns:1:BATCH:results  a stream; an entry holds lines of JSON
-- pns:1:BATCH:failed   chunk of one failed instance -> JSON, with its entry in results; its payload is kept

local PREFIX, BATCHES = 'pns:1:', 'pns:batches'
local OPEN, WORKERS, SWEPT = PREFIX .. 'open', PREFIX .. 'workers', PREFIX .. 'swept'
local PARTS = {'head', 'chunks', 'payloads', 'waiting', 'sent', 'leases', 'results', 'failed'}
local WINDOW = 8 -- messages of one batch in the queue; so few that batches take turns
local HEAD_START = 30 -- seconds of solving in which a batch goes ahead of those that were there before it
local RATE_SECONDS = 30
local RETRY_RANK = 2 ^ 32 -- above any size: a chunk that was cut short has waited its turn already

local call = redis.call
local time = call('TIME')
local now = time[1] + time[2] / 1e6
local tickets = {}
local batch, key

local function choose(id)
  batch, key = id, {}
  for _, part in ipairs(PARTS) do key[part] = PREFIX .. id .. ':' .. part end
end

local position = 2
local function take()
  position = position + 1
  return ARGV[position]
end

local function head(field) return call('HGET', key.head, field) end

local function load(chunk)
  local stored = call('HGET', key.chunks, chunk)
  return stored and cjson.decode(stored)
end

local function save(chunk, entry) call('HSET', key.chunks, chunk, cjson.encode(entry)) end

local function unlist(chunk)
  for _, part in ipairs({'waiting', 'sent', 'leases'}) do call('ZREM', key[part], chunk) end
end

local function wait(chunk, entry)
  unlist(chunk)
  entry.holder = nil
  save(chunk, entry)
  call('ZADD', key.waiting, -entry.rank - entry.deaths * RETRY_RANK, chunk)
  call('SADD', OPEN, batch)
end

local function hold(chunk, entry, holder, lease)
  unlist(chunk)
  entry.holder = holder
  save(chunk, entry)
  call('ZADD', key.leases, now + lease, chunk)
end

local function died(chunk, entry, death)
  entry.deaths, entry.last_death = entry.deaths + 1, death
  wait(chunk, entry)
end

local function take_chunk(deaths)
  local chunk = take()
  local label = take()
  local rank = tonumber(take())
  call('HSET', key.payloads, chunk, take())
  return chunk, {label = label, rank = rank, deaths = deaths}
end

-- Fills the batch's window. The caller sends the messages; if it cannot, a sweep finds that out.
local function dispatch()
  local room = WINDOW - call('ZCARD', key.sent)
  if room <= 0 then return end
  local urgent = call('SCARD', OPEN) > 1 and tonumber(head('seconds') or 0) < HEAD_START
  for _, chunk in ipairs(call('ZRANGE', key.waiting, 0, room - 1)) do
    local entry = load(chunk)
    call('ZREM', key.waiting, chunk)
    call('ZADD', key.sent, now, chunk)
    entry.task = batch .. '-' .. call('HINCRBY', key.head, 'messages', 1)
    save(chunk, entry)
    tickets[#tickets + 1] = {batch, chunk, entry.task, entry.label, urgent or entry.deaths > 0}
  end
end

local function count(status, number)
  call('HINCRBY', key.head, 'status:' .. status, number)
  call('HINCRBY', key.head, 'done', number)
end

local operations = {}

function operations.create()
  if call('HSETNX', BATCHES, batch, 1) == 0 then return end
  local terms, owner, lease = ARGV[3], ARGV[4], ARGV[5]
  call('HSET', key.head, 'terms', terms, 'owner', owner, 'submitted', now, 'alive', now + lease)
  call('HSET', key.head, 'total', 0, 'done', 0)
  if ARGV[6] ~= '' then call('HSET', key.payloads, 'study', ARGV[6]) end
end

function operations.study() return call('HGET', key.payloads, 'study') end

function operations.alive()
  if head('total') then call('HSET', key.head, 'alive', now + take()) end
end

function operations.add()
  local first, size, is_held_back = tonumber(ARGV[3]), ARGV[4], ARGV[5] == '1'
  local total = tonumber(head('total'))
  if not total then return 'deleted' end
  if head('cancelled') then return 'cancelled' end
  if first > total then return 'lost' end
  if first == total then
    position = 5
    wait(take_chunk(0))
    call('HINCRBY', key.head, 'total', size)
  end
  if not is_held_back then dispatch() end
end

function operations.seal()
  if not head('total') then return 'deleted' end
  if head('cancelled') then return 'cancelled' end
  if head('total') ~= take() then return 'lost' end
  call('HDEL', key.head, 'alive')
  call('HSET', key.head, 'sealed', 1, 'skipped', take())
  dispatch()
end

function operations.claim()
  local chunk, holder, lease = ARGV[3], ARGV[4], ARGV[5]
  local entry = load(chunk)
  if not entry or (entry.holder and entry.holder ~= holder) then return end
  hold(chunk, entry, holder, lease)
  if call('HSETNX', key.head, 'started', now) == 1 then
    call('HSET', key.head, 'older_mark', now, 'older_done', 0, 'mark', now, 'mark_done', 0)
  end
  dispatch()
  local payload = call('HGET', key.payloads, chunk)
  return {payload, head('terms'), entry.deaths, entry.last_death or '{}', head('cancelled'), call('HEXISTS', key.payloads, 'study')}
end

-- Replaces a chunk by records and by parts of itself. The first to do so wins.
function operations.settle()
  local chunk = take()
  local entry = load(chunk)
  if not entry then return 0 end
  call('HDEL', key.chunks, chunk)
  call('HDEL', key.payloads, chunk)
  unlist(chunk)
  local lines = take()
  if lines ~= '' then call('XADD', key.results, '*', 'lines', lines) end
  for status, number in pairs(cjson.decode(take())) do count(status, number) end
  call('HINCRBYFLOAT', key.head, 'seconds', take())
  while position < #ARGV do
    local fate = take()
    local part, part_entry = take_chunk(entry.deaths)
    if fate == 'waiting' then
      wait(part, part_entry)
    elseif fate == 'held' then
      local holder = take()
      hold(part, part_entry, holder, take())
    else
      part_entry.result = call('XADD', key.results, '*', 'lines', take())
      call('HSET', key.failed, part, cjson.encode(part_entry))
    end
  end
  call('HSET', key.head, 'settled', now)
  if now - (head('mark') or now) > RATE_SECONDS then
    call('HSET', key.head, 'older_mark', head('mark'), 'older_done', head('mark_done'))
    call('HSET', key.head, 'mark', now, 'mark_done', head('done'))
  end
  if call('EXISTS', key.chunks) == 0 then call('SREM', OPEN, batch) end
  dispatch()
  return 1
end

-- Answers whether any of the chunks is still to be solved.
function operations.renew()
  local holder, lease, is_wanted = ARGV[3], ARGV[4], 0
  for index = 5, #ARGV do
    local entry = load(ARGV[index])
    if entry then is_wanted = 1 end
    if entry and entry.holder == holder then hold(ARGV[index], entry, holder, lease) end
  end
  return is_wanted
end

-- Ends the leases of all holders whose name starts with the first argument.
function operations.release()
  local holder, death = ARGV[3], ARGV[4]
  for _, id in ipairs(call('SMEMBERS', OPEN)) do
    choose(id)
    for _, chunk in ipairs(call('ZRANGE', key.leases, 0, -1)) do
      local entry = load(chunk)
      if entry.holder:sub(1, #holder) == holder then
        if death == '' then wait(chunk, entry) else died(chunk, entry, death) end
      end
    end
    dispatch()
  end
end

local function tasks_in(queues)
  local tasks = {}
  for _, queue in ipairs(queues) do
    for _, message in ipairs(call('LRANGE', queue, 0, -1)) do
      local _, field = message:find('"correlation_id"', 1, true)
      if field then tasks[message:match('"(.-)"', field + 1) or ''] = true end
    end
  end
  return tasks
end

-- Finds the chunks whose lease has run out or whose message is gone, and sends them again.
function operations.sweep()
  local tick, grace, death = tonumber(ARGV[3]), tonumber(ARGV[4]), ARGV[5]
  local pause = now - (call('GET', SWEPT) or 0)
  if pause >= 0 and pause < tick / 2 then return end
  call('DEL', SWEPT)
  call('SET', SWEPT, now)
  local queued = tasks_in({unpack(ARGV, 6)})
  for _, id in ipairs(call('SMEMBERS', OPEN)) do
    choose(id)
    -- If nobody has swept for a while, the server was away, and nobody could renew a lease either.
    local was_away = pause > grace
    for _, chunk in ipairs(call('ZRANGEBYSCORE', key.leases, '-inf', was_away and now + grace or now)) do
      if was_away then call('ZADD', key.leases, now + grace, chunk) else died(chunk, load(chunk), death) end
    end
    for _, chunk in ipairs(call('ZRANGEBYSCORE', key.sent, '-inf', now - grace)) do
      local entry = load(chunk)
      if not queued[entry.task] then wait(chunk, entry) end
    end
    dispatch()
  end
end

function operations.retry_failed()
  if head('cancelled') then return end
  for _, chunk in ipairs(call('HKEYS', key.failed)) do
    local entry = cjson.decode(call('HGET', key.failed, chunk))
    call('HDEL', key.failed, chunk)
    call('XDEL', key.results, entry.result)
    count('failed', -1)
    wait(chunk, {label = entry.label, rank = entry.rank, deaths = 0})
  end
  dispatch()
end

-- Marks the batch, and answers with one chunk that has no records yet.
function operations.cancel()
  local chunk = call('HRANDFIELD', key.chunks)
  if head('total') and (chunk or not head('sealed')) then
    call('HDEL', key.head, 'alive')
    call('HSET', key.head, 'cancelled', 1)
  end
  return chunk and {chunk, call('HGET', key.payloads, chunk)}
end

function operations.delete()
  for _, name in pairs(key) do call('UNLINK', name) end
  call('SREM', OPEN, batch)
  call('HDEL', BATCHES, batch)
end

function operations.head()
  return {tostring(now), call('HGET', BATCHES, batch), call('HGETALL', key.head)}
end

function operations.announce()
  local name, status, lease = ARGV[3], ARGV[4], tonumber(ARGV[5])
  call('HDEL', WORKERS, name)
  if lease > 0 then call('HSET', WORKERS, name, cjson.encode({status = status, alive = now + lease})) end
end

function operations.workers()
  local live, all = {}, call('HGETALL', WORKERS)
  for index = 1, #all, 2 do
    local entry = cjson.decode(all[index + 1])
    if entry.alive < now then call('HDEL', WORKERS, all[index]) else live[#live + 1] = entry.status end
  end
  return live
end

choose(ARGV[2])
local reply = operations[ARGV[1]]()
return {reply or false, #tickets > 0 and cjson.encode(tickets)}
