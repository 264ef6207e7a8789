import { every, type Run, Scheduler } from "@everydo/schedule";
import { Scheduled } from "@everydo/schedule/nestjs";
import { Injectable, Logger } from "@nestjs/common";

@Injectable()
export class ReportsService {
  private readonly logger = new Logger(ReportsService.name);

  constructor(private readonly scheduler: Scheduler) {}

  @Scheduled("every weekday at 09:00")
  sendReport() {
    this.logger.log("The report is out");
  }

  @Scheduled(every().second.timeout("10s"))
  async refresh(run: Run) {
    this.logger.log(`Refreshing. The next report is due at ${this.nextReport()?.toISOString()}`);
    await run.sleep("900ms");
    this.logger.log("Refreshed");
  }

  nextReport() {
    return this.scheduler.getJob("ReportsService.sendReport")?.nextRun;
  }
}
