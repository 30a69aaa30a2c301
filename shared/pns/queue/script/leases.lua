-- A chunk in a slot: claiming, renewing, checkpoints, settling, and finding what was lost.
--
-- A holder is 'WORKER/TASK'. When its lease runs out it is presumed dead, and noted in the entry's `lapsed`.
-- If it was only frozen or cut off, it is heard from again, and that death is taken back.

local RATE_SECONDS = 30
local SWEPT = key_of(VERSION, 'swept')

local function pardon(entry, holder)
  if not (entry.lapsed and entry.lapsed[holder]) then return false end
  entry.lapsed[holder], entry.deaths = nil, entry.deaths - 1
  return true
end

local function lapse(chunk, entry, death)
  entry.lapsed = entry.lapsed or {}
  if not entry.lapsed[entry.holder] then
    entry.lapsed[entry.holder], entry.deaths, entry.last_death = 'expected', entry.deaths + 1, death
  end
  wait(chunk, entry)
end

-- The claim shows that its worker is back. A task of that worker which lost the lease is probably still
-- solving, so it gets a little time to say so.
local function await_return(chunk, entry, claimant, grace)
  for holder, state in pairs(entry.lapsed or {}) do
    if state == 'expected' and holder ~= claimant and holder:match('.*/') == (claimant:match('.*/') or '') then
      entry.lapsed[holder] = 'awaited'
      hold(chunk, entry, holder, grace)
      return true
    end
  end
end

function operations.claim()
  local chunk, holder, lease, grace = unpack(arguments, 3)
  local entry = load(chunk)
  if not entry or (entry.holder and entry.holder ~= holder) then return end
  if not entry.holder and await_return(chunk, entry, holder, grace) then return dispatch() end
  pardon(entry, holder)
  hold(chunk, entry, holder, lease)
  if call('HSETNX', key.head, 'started', now) == 1 then
    call('HSET', key.head, 'older_mark', now, 'older_done', 0, 'mark', now, 'mark_done', 0)
    call('HINCRBYFLOAT', key.head, 'seconds', 0.001) -- from now on it yields to a batch that has had nothing
  end
  dispatch()
  return {
    call('HGET', key.payloads, chunk), call('HGET', key.best, chunk), head('terms'), entry.deaths,
    entry.last_death or '{}', head('cancelled'), call('HEXISTS', key.payloads, 'study'),
  }
end

-- Answers whether any of the chunks is still to be solved.
function operations.renew()
  local holder, lease, is_solving = unpack(arguments, 3, 5)
  local is_wanted = 0
  for index = 6, #arguments do
    local chunk = arguments[index]
    local entry = load(chunk)
    if entry then
      is_wanted = 1
      local is_back = pardon(entry, holder)
      if entry.holder == holder or (not entry.holder and (is_back or is_solving == '1')) then
        hold(chunk, entry, holder, lease)
        if is_back then dispatch() end
      elseif is_back then
        write_even_if_full()
        save(chunk, entry)
      end
    end
  end
  return is_wanted
end

local function number(value, otherwise) return value == cjson.null and otherwise or value end

-- Two holders may solve one instance. The better structure counts, and then the better bound.
local function is_worse(new, old)
  local objective, old_objective = number(new.objective, math.huge), number(old.objective, math.huge)
  if objective ~= old_objective then return objective > old_objective end
  return number(new.bound, -math.huge) < number(old.bound, -math.huge)
end

-- Answers whether there is such a chunk.
function operations.checkpoint()
  local chunk, solving, record = unpack(arguments, 3)
  if call('HEXISTS', key.chunks, chunk) == 0 then return 0 end
  local old = call('HGET', key.solving, chunk)
  if not (old and is_worse(cjson.decode(solving), cjson.decode(old))) then
    call('HDEL', key.best, chunk)
    call('HSET', key.best, chunk, record)
    call('HSET', key.solving, chunk, solving)
  end
  return 1
end

-- Replaces a chunk by records and by parts of itself. The first to do so wins.
function operations.settle()
  local chunk = take()
  local entry = load(chunk)
  if not entry then return 0 end
  for _, part in ipairs({'chunks', 'payloads', 'best', 'solving'}) do call('HDEL', key[part], chunk) end
  unlist(chunk, entry)
  local lines = take()
  if lines ~= '' then call('XADD', key.results, '*', 'lines', lines) end
  for status, records in pairs(cjson.decode(take())) do count(status, records) end
  pardon(entry, take())
  while position < #arguments do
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
  if call('EXISTS', key.chunks) == 0 then call('SREM', key.open, batch) end
  dispatch()
  return 1
end

-- Ends the leases of all holders whose name starts with the first argument.
function operations.release()
  local holder, death = unpack(arguments, 3)
  for _, open in ipairs(open_batches()) do
    choose(open[1])
    for _, chunk in ipairs(call('ZRANGE', key.leases, 0, -1)) do
      local entry = load(chunk)
      if entry.holder:sub(1, #holder) == holder then
        pardon(entry, entry.holder)
        if death ~= '' then entry.deaths, entry.last_death = entry.deaths + 1, death end
        wait(chunk, entry)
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
  local tick, grace, death = tonumber(arguments[3]), tonumber(arguments[4]), arguments[5]
  local pause = now - (call('GET', SWEPT) or 0)
  if pause >= 0 and pause < tick / 2 then return end
  call('DEL', SWEPT)
  call('SET', SWEPT, now)
  local queued = tasks_in({unpack(arguments, 6)})
  for _, open in ipairs(open_batches()) do
    choose(open[1])
    -- If nobody has swept for a while, the server was away, and nobody could renew a lease either.
    local was_away = pause > grace
    for _, chunk in ipairs(call('ZRANGEBYSCORE', key.leases, '-inf', was_away and now + grace or now)) do
      if was_away then call('ZADD', key.leases, now + grace, chunk) else lapse(chunk, load(chunk), death) end
    end
    for _, chunk in ipairs(call('ZRANGEBYSCORE', key.sent, '-inf', now - grace)) do
      local entry = load(chunk)
      if not queued[entry.task] then wait(chunk, entry) end
    end
    dispatch()
  end
end
