import { CHANNEL_PREFIX } from './keys.js';
import { Script } from './script.js';

/**
 * Takes a session's report, renews its lease, and deals out what is free to the sessions in line.
 *
 * Every count is a total since the session began, so a report that arrives twice changes nothing. A rate is
 * a concurrency whose slots come free one `interval` after their start was reported, which is never before
 * the real start.
 *
 * It replies `<since> <granted> <ms until it is worth asking again>`, or nothing if the session is over.
 */
export const reportScript = /* @__PURE__ */ new Script(`
local state, window, pauses = KEYS[1], KEYS[2], KEYS[3]
local id, report = ARGV[1], cjson.decode(ARGV[2])
local time = redis.call('TIME')
local now = time[1] * 1000 + time[2] / 1000

local stored = redis.call('HMGET', state, 'shared', id)
local shared = stored[1] and cjson.decode(stored[1]) or { held = 0, line = {}, sweepAt = 0, keepUntil = 0 }
local line = shared.line
local sessions, changed, messages = { [id] = stored[2] and cjson.decode(stored[2]) }, {}, {}

local function load(key)
  sessions[key] = sessions[key] or cjson.decode(redis.call('HGET', state, key))
  return sessions[key]
end

local function placeOf(key)
  for place = 1, #line do
    if line[place] == key then return place end
  end
end

local function expireAt(session, moment)
  session.expiresAt = math.ceil(moment)
  shared.sweepAt = math.min(shared.sweepAt, session.expiresAt)
end

local function countStarts(key, session, total, moment)
  if not window or total <= session.started then return end
  for start = session.started + 1, total do
    redis.call('ZADD', window, moment + report.interval, key .. ':' .. start)
  end
  session.started = total
  redis.call('PEXPIREAT', window, math.ceil(redis.call('ZRANGE', window, -1, -1, 'WITHSCORES')[2]))
end

local function drop(key, session)
  shared.held = shared.held - (session.granted - session.returned)
  if session.wanted > session.granted then table.remove(line, placeOf(key)) end
  redis.call('HDEL', state, key)
  sessions[key] = nil
end

-- No lease ends before sweepAt. What a lapsed session was told of may have started at its last moment.
if now >= shared.sweepAt then
  shared.sweepAt = math.ceil(now + report.lease)
  local fields = redis.call('HGETALL', state)
  for index = 1, #fields, 2 do
    local key, session = fields[index], cjson.decode(fields[index + 1])
    if key ~= 'shared' and session.expiresAt > now then
      expireAt(session, session.expiresAt)
    elseif key ~= 'shared' then
      countStarts(key, session, session.started + session.told - session.returned, session.expiresAt)
      drop(key, session)
    end
  end
end

local pausedUntil = pauses and tonumber(redis.call('ZRANGE', pauses, -1, -1, 'WITHSCORES')[2]) or 0
local own = sessions[id]
local isLeaving = report.running + report.waiting == 0
if not own and window and isLeaving then
  -- Its lease has ended, but it lives to say how many of its grants really started.
  local start = report.started + 1
  while redis.call('ZREM', window, id .. ':' .. start) == 1 do start = start + 1 end
end
-- One that is in the window is not new, though it never had a reply.
if not own and report.since == 0 and not (window and redis.call('ZSCORE', window, id .. ':1')) then
  own = { since = math.floor(now), sequence = 0, wanted = 0, granted = 0, told = 0, returned = 0, started = 0 }
  sessions[id] = own
end
if own and report.sequence < own.sequence then
  own = nil
elseif own then
  countStarts(id, own, report.started, now)
  if isLeaving then
    drop(id, own)
    own = nil
  end
end

if own then
  local wasInLine = own.wanted > own.granted
  shared.held = shared.held - (own.granted - own.returned)
  -- A pause takes back what has not been told. A promoted replica may know of less than the session does.
  own.granted = math.max(now < pausedUntil and own.told or own.granted, report.granted)
  own.returned, own.wanted = report.granted - report.running, report.granted + report.waiting
  own.sequence, own.limit, own.grace = report.sequence, report.limit, report.grace
  shared.held = shared.held + (own.granted - own.returned)
  if wasInLine and own.wanted <= own.granted then table.remove(line, placeOf(id)) end
  if not wasInLine and own.wanted > own.granted then table.insert(line, id) end
  expireAt(own, now + report.lease)
  shared.keepUntil = math.max(shared.keepUntil, math.ceil(own.expiresAt + report.interval))
  changed[id] = own
end

local recent = 0
if window then
  redis.call('ZREMRANGEBYSCORE', window, '-inf', now)
  recent = redis.call('ZCARD', window)
end

-- The first in line gets what is free, up to an equal share of the limit, and goes to the back if it wants more.
while line[1] and now >= pausedUntil do
  local key, session = line[1], load(line[1])
  local free = session.limit - shared.held - recent
  if free < 1 then break end
  local share = math.min(math.ceil(session.limit / #line), free, session.wanted - session.granted)
  session.granted, shared.held = session.granted + share, shared.held + share
  table.remove(line, 1)
  if session.wanted > session.granted then table.insert(line, key) end
  changed[key] = session
  if window then
    -- A rate is kept for a session only briefly, so the session has to come and ask how long.
    expireAt(session, math.min(session.expiresAt, now + session.grace))
    messages[key] = key
  else
    messages[key] = string.format('%s %.0f %.0f', key, session.since, session.granted)
  end
end

-- When time alone may next free something for the session at this place in line.
local function turnOf(place, session)
  if not window then return shared.sweepAt end
  local ahead, turn = shared.held + recent - session.limit + place, now + report.interval
  if ahead < 1 and now < pausedUntil then
    turn = pausedUntil
  elseif math.max(ahead, 1) <= recent then
    local rank = math.max(ahead, 1) - 1
    turn = tonumber(redis.call('ZRANGE', window, rank, rank, 'WITHSCORES')[2])
  end
  return math.min(math.max(turn, pausedUntil), shared.sweepAt)
end

local reply = ''
if own then
  if window and own.granted > own.returned then expireAt(own, now + own.grace) end
  local place = own.wanted > own.granted and placeOf(id)
  local turn = place and turnOf(place, own) or own.expiresAt
  own.told, own.dueAt = own.granted, math.floor(turn)
  reply = string.format('%.0f %.0f %.3f', own.since, own.granted, turn - now)
  messages[id] = nil
end

-- The turn of the first in line comes sooner than it was told if one before it has left.
if window and line[1] and line[1] ~= id then
  local key, session = line[1], load(line[1])
  local turn = math.floor(turnOf(1, session))
  if turn < session.dueAt then session.dueAt, changed[key], messages[key] = turn, session, key end
end

if shared.held == 0 and not line[1] then
  redis.call('DEL', state)
else
  changed.shared = shared
  for key, value in pairs(changed) do redis.call('HSET', state, key, cjson.encode(value)) end
  redis.call('PEXPIREAT', state, shared.keepUntil)
end
for key, message in pairs(messages) do
  -- A user who may not publish is still served, by the poll.
  redis.pcall('PUBLISH', '${CHANNEL_PREFIX}' .. string.match(key, '^[^.]*'), message)
end
return reply
`);
