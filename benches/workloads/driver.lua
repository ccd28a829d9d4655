-- Runs a workload under LuaJIT. It measures and reports as the Rust side does.
local run, size = dofile(arg[1]), tonumber(arg[2])

local function once()
  local start = os.clock()
  local answer = run(size)
  return answer, os.clock() - start
end

local answer, best = once()
local kibibytes, spent = io.open("/proc/self/status"):read("*a"):match("VmHWM:%s*(%d+)"), best
while spent < 0.2 do
  local _, seconds = once()
  best, spent = math.min(best, seconds), spent + seconds
end
print(string.format("%.0f %.9f %s", answer, best, kibibytes))
