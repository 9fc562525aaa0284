import { Component, inject, input, type OnInit, signal } from '@angular/core';
import { FutureAction, pageIsActive } from 'rx-futures';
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
    const refresh = FutureAction.every({ seconds: 2 }, () => this.timeZones.timeIn(this.zone()), {
      activeWhile: pageIsActive(),
      onRunError: () => this.time.set('unavailable'),
    });
    refresh.results$.subscribe((time) => this.time.set(time));
    this.chronometer.execute(refresh.after(0));
  }
}
