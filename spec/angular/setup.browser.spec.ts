import { NgZone } from '@angular/core';
import { TestBed } from '@angular/core/testing';

describe("The specs' Angular", () => {
  it('runs on zone.js exactly when the page has it', () => {
    expect(TestBed.inject(NgZone).run(() => 'Zone' in globalThis && NgZone.isInAngularZone())).toBe(
      'Zone' in globalThis,
    );
  });
});
