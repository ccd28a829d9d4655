local function planet(r)
  return { x = r, y = 0.0, z = 0.1 * r, vx = 0.0, vy = 1.0 / math.sqrt(r), vz = 0.0, mass = 0.0001 * r }
end

local function attract(dt, a, b)
  local dx, dy, dz = a.x - b.x, a.y - b.y, a.z - b.z
  local square = dx * dx + dy * dy + dz * dz
  local pull = dt / (square * math.sqrt(square))
  a.vx, a.vy, a.vz = a.vx - dx * b.mass * pull, a.vy - dy * b.mass * pull, a.vz - dz * b.mass * pull
  b.vx, b.vy, b.vz = b.vx + dx * a.mass * pull, b.vy + dy * a.mass * pull, b.vz + dz * a.mass * pull
end

local function advance(dt, bodies)
  for i = 1, #bodies do
    for j = i + 1, #bodies do attract(dt, bodies[i], bodies[j]) end
  end
  for _, b in ipairs(bodies) do b.x, b.y, b.z = b.x + dt * b.vx, b.y + dt * b.vy, b.z + dt * b.vz end
end

return function(n)
  local bodies = { { x = 0.0, y = 0.0, z = 0.0, vx = 0.0, vy = 0.0, vz = 0.0, mass = 1.0 } }
  for i = 1, 4 do bodies[i + 1] = planet(i + 0.0) end
  for _ = 1, n do advance(0.001, bodies) end
  local sum = 0.0
  for _, b in ipairs(bodies) do sum = sum + math.abs(b.x) end
  return math.floor(1000.0 * sum)
end
