// zone.js comes first, as an application's polyfills do.
import 'zone.js';
import 'zone.js/testing';
import '@angular/compiler';
import { NgModule, provideZoneChangeDetection } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { BrowserTestingModule, platformBrowserTesting } from '@angular/platform-browser/testing';

// Angular is zoneless unless it is told otherwise, even where zone.js is loaded.
@NgModule({ providers: [provideZoneChangeDetection()] })
class ZoneChangeDetection {}

TestBed.initTestEnvironment([BrowserTestingModule, ZoneChangeDetection], platformBrowserTesting(), {
  errorOnUnknownElements: true,
  errorOnUnknownProperties: true,
});
