-- Which workers there are. Release 1.0 reads and writes the list of live ones too, without a `version`.

local LISTS = {live = key_of(1, 'workers'), hindered = key_of(2, 'hindered')}

-- With a list of another name, the worker is in neither.
function operations.announce()
  local name, status, lease, list = unpack(arguments, 3)
  for _, hash in pairs(LISTS) do call('HDEL', hash, name) end
  if LISTS[list] then
    call('HSET', LISTS[list], name, cjson.encode({status = status, alive = now + lease, version = VERSION}))
  end
end

function operations.workers()
  local found = {}
  for _, hash in pairs(LISTS) do
    local all = call('HGETALL', hash)
    for index = 1, #all, 2 do
      local entry = cjson.decode(all[index + 1])
      if entry.alive < now then
        call('HDEL', hash, all[index])
      else
        found[#found + 1] = {entry.status, entry.version or 1}
      end
    end
  end
  return found
end
