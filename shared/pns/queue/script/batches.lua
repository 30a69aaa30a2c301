-- A batch as a whole: submitting, watching, cancelling and deleting.

function operations.create()
  if call('HSETNX', BATCHES, batch, VERSION) == 0 then return end
  local terms, owner, lease, study = unpack(arguments, 3)
  call('HSET', key.head, 'terms', terms, 'owner', owner, 'submitted', now, 'alive', now + lease)
  call('HSET', key.head, 'total', 0, 'done', 0)
  if study ~= '' then call('HSET', key.payloads, 'study', study) end
end

function operations.alive()
  if not head('total') then return end
  write_even_if_full()
  call('HSET', key.head, 'alive', now + take())
end

function operations.add()
  local first, size, is_held_back = unpack(arguments, 3, 5)
  local total = tonumber(head('total'))
  if not total then return 'deleted' end
  if head('cancelled') then return 'cancelled' end
  if tonumber(first) > total then return 'lost' end
  if tonumber(first) == total then
    position = 5
    wait(take_chunk(0))
    call('HINCRBY', key.head, 'total', size)
  end
  if is_held_back == '0' then dispatch() end
end

function operations.seal()
  if not head('total') then return 'deleted' end
  if head('cancelled') then return 'cancelled' end
  if head('total') ~= take() then return 'lost' end
  call('HDEL', key.head, 'alive')
  call('HSET', key.head, 'sealed', 1, 'skipped', take())
  dispatch()
end

function operations.study() return call('HGET', key.payloads, 'study') end

-- The values of a hash by chunk. A worker of release 1.0 ends a chunk without removing them.
local function of_open_chunks(hash)
  local values, all = {}, call('HGETALL', hash)
  for index = 1, #all, 2 do
    if call('HEXISTS', key.chunks, all[index]) == 1 then values[#values + 1] = all[index + 1] end
  end
  return values
end

function operations.head()
  local held = call('ZCOUNT', key.leases, now, '+inf')
  return {tostring(now), version, call('HGETALL', key.head), held, of_open_chunks(key.solving)}
end

function operations.checkpoints() return of_open_chunks(key.best) end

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
  return chunk and {chunk, call('HGET', key.payloads, chunk), call('HGET', key.best, chunk)}
end

function operations.delete()
  for _, part in ipairs(PARTS) do call('UNLINK', key[part]) end
  call('SREM', key.open, batch)
  call('HDEL', BATCHES, batch)
end
