import { Counter, Histogram, Registry } from 'prom-client';

/**
 * Counts and times API calls for Prometheus. Every label value comes from the code, never from a
 * request, so none can hold anything personal.
 */
export class CallMetrics {
  readonly registry = new Registry();
  private readonly calls = new Counter({
    name: 'handback_calls_total',
    help: 'Calls of the API that this process answered',
    labelNames: ['endpoint', 'status'],
    registers: [this.registry],
  });
  private readonly durations = new Histogram({
    name: 'handback_call_duration_seconds',
    help: 'The time until this process began its answer',
    buckets: [0.005, 0.025, 0.1, 0.5, 2.5, 10],
    registers: [this.registry],
  });

  /** Starts timing a call. Returns a function to call with the response's status when it ends. */
  time(endpoint: string): (status: number) => void {
    const stop = this.durations.startTimer();
    return (status) => {
      stop();
      this.calls.inc({ endpoint, status });
    };
  }
}
