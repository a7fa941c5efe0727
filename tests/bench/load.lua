-- wrk's half of the load: puts together reports from the parts that load.js wrote.
local parts, settings, sent, acknowledged = {}, {}, 0, 0

local function pick(list) return list[math.random(#list)] end
local function hex() return string.format("%08x", math.random(0x7fffffff)) end

function init(arguments)
  for _, argument in ipairs(arguments) do
    local name, value = argument:match("(%w+)=(.*)")
    settings[name] = tonumber(value) or value
  end
  for line in io.lines(settings.parts) do
    local kind, text = line:match("(%w+) (.*)")
    parts[kind] = parts[kind] or {}
    table.insert(parts[kind], text)
  end
  math.randomseed(settings.seed)
  wrk.method, wrk.headers["Content-Type"] = "POST", "text/plain"
  -- wrk is faster when it need not hand over the replies.
  if not settings.total then response = nil end
end

local function report()
  sent = sent + 1
  local id, now = hex() .. hex() .. hex() .. hex(), os.time()
  -- A bug's share falls as 1 / rank. A fill starts with each bug once.
  local bug = settings.total and sent <= #parts.error and sent or math.floor((#parts.error + 1) ^ math.random())
  local thrown = parts.error[bug]
  if settings.novel then thrown = thrown:gsub("NAME", (id:gsub("%d", function(digit) return string.char(103 + digit) end))) end
  local age = settings.total and math.max(0, 1 - sent / settings.total) * settings.history or 0
  local page = parts.page[(bug + math.random(3)) % #parts.page + 1]
  local body = string.format(parts.form[1], id, now - age, now, math.random(3), math.random(50000), page, pick(parts.agent), thrown, pick(parts.trail))
  return settings.envelope and '{"event_id":"' .. id .. '"}\n{"type":"event"}\n' .. body or body
end

function request()
  if not settings.batch then return wrk.format(nil, nil, nil, report()) end
  local reports = {}
  for index = 1, settings.batch do reports[index] = report() end
  return wrk.format(nil, nil, nil, "[" .. table.concat(reports, ",") .. "]")
end

function response()
  acknowledged = acknowledged + 1
  if acknowledged * settings.batch >= settings.total then os.exit(0) end
end
