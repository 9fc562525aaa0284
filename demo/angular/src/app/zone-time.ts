import { Component, inject, input, type OnInit, signal } from '@angular/core';
import { FutureAction } from 'rx-futures';
import { injectChronometer } from 'rx-futures/angular';
import { TimeZones } from './time-zones';

/** One clock. Destroying it stops its refresh, and with that its request, whether sent or waiting. */
@Component({
  selector: 'app-zone-time',
  template: `<span>{{ zone() }}</span> <samp>{{ time() }}</samp>`,
})
export class ZoneTime implements OnInit {
  readonly zone = input.required<string>();
  protected readonly time = signal('…');
  private readonly timeZones = inject(TimeZones);
  private readonly chronometer = injectChronometer();

  ngOnInit(): void {
    this.chronometer.execute(FutureAction.every({ seconds: 2 }, () => this.refresh()).after(0));
  }

  // A failure would end the series, so it is turned into something to show.
  private refresh() {
    return this.timeZones
      .timeIn(this.zone())
      .recover(() => 'unavailable')
      .onSuccess((time) => this.time.set(time));
  }
}
