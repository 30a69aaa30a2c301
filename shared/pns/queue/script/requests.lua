-- Runs a request, which comes whole, or over a slow link in pieces.

local UPLOAD_SECONDS = 900 -- longer than a sender waits for a broker that is away

local function run()
  local operation = take()
  choose(take())
  local reply = operations[operation]()
  return {reply or false, #tickets > 0 and cjson.encode(tickets)}
end

-- Each argument is its length in four bytes, and then its bytes. Nothing if a piece is missing.
local function uploaded(upload, size)
  local pieces, offset = {}, 0
  while offset < size do
    local piece = call('HGET', upload, offset)
    if not piece then return end
    pieces[#pieces + 1], offset = piece, offset + #piece
  end
  local data, found, start = table.concat(pieces), {}, 1
  while start <= size do
    local length = struct.unpack('>I4', data, start)
    found[#found + 1], start = data:sub(start + 4, start + 3 + length), start + 4 + length
  end
  return found
end

local upload = key_of(VERSION, 'upload:' .. ARGV[2])
if ARGV[1] == 'piece' then
  if ARGV[5] == '1' then write_even_if_full() end
  call('HSET', upload, ARGV[3], ARGV[4])
  return call('EXPIRE', upload, UPLOAD_SECONDS)
elseif ARGV[1] == 'uploaded' then
  arguments = uploaded(upload, tonumber(ARGV[3]))
  call('UNLINK', upload)
  return arguments and run() or false
end
return run()
