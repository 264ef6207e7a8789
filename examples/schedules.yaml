# Each key names a function, and each value is a schedule in the text form or a cron line.
heartbeat: every second
report: every weekday at 09:00 in Europe/Berlin
payroll: every month on the last friday at 18:00 in Europe/Berlin
backup: every day at 02:30 except 2027-12-24, 2027-12-31
cleanup: "*/15 * * * *"
