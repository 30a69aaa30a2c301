-- Which messages are due, and where in the queue they go.

local WINDOW = 8 -- messages of one batch in the queue; so few that batches take turns
local HEAD_START = 30 -- seconds in slots during which a batch goes ahead of those that have had more

local tickets = {}

local function has_company()
  local open = 0
  for its_version = 1, VERSION do open = open + call('SCARD', key_of(its_version, 'open')) end
  return open > 1
end

-- Whether every other batch that waits with a head start has had more seconds.
local function is_neediest(seconds)
  for _, open in ipairs(open_batches()) do
    local prefix = key_of(open[2], open[1])
    local other = call('HMGET', prefix .. ':head', 'ahead', 'seconds')
    local is_rival = open[1] ~= batch and other[1] and call('ZCARD', prefix .. ':sent') > 0
    if is_rival and tonumber(other[2] or 0) <= seconds then return false end
  end
  return true
end

-- Fills the batch's window. The caller sends the messages; if it cannot, a sweep finds that out.
local function dispatch()
  local seconds = tonumber(head('seconds') or 0)
  local is_ahead = seconds < HEAD_START and has_company()
  -- A head start goes to one message at a time, since nobody knows how long its chunk will take.
  local room = (is_ahead and 1 or WINDOW) - call('ZCARD', key.sent)
  if room <= 0 then return end
  for _, chunk in ipairs(call('ZRANGE', key.waiting, 0, room - 1)) do
    local entry = load(chunk)
    call('ZREM', key.waiting, chunk)
    call('ZADD', key.sent, now, chunk)
    entry.task = batch .. '-' .. call('HINCRBY', key.head, 'messages', 1)
    save(chunk, entry)
    local place = entry.deaths > 0 and 'urgent' or 'normal'
    if is_ahead then
      call('HSET', key.head, 'ahead', 1)
      place = is_neediest(seconds) and 'first' or 'urgent'
    end
    tickets[#tickets + 1] = {batch, version, chunk, entry.task, entry.label, place}
  end
end
