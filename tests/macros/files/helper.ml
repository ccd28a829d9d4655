let share total count = total / count
