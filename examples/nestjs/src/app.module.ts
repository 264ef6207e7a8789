import { SchedulerModule } from "@everydo/schedule/nestjs";
import { Module } from "@nestjs/common";
import { ReportsService } from "./reports.service.js";

@Module({
  imports: [SchedulerModule.forRoot({ zone: "Europe/Berlin", shutdownTimeout: "20s" })],
  providers: [ReportsService],
})
export class AppModule {}
