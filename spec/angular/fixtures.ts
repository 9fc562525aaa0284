import {
  HttpClient,
  type HttpInterceptorFn,
  provideHttpClient,
  withInterceptors,
} from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { AsyncPipe } from '@angular/common';
import { Component, createEnvironmentInjector, EnvironmentInjector, ErrorHandler } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { createFuture, submit } from '../../src/index.js';
import { hostTurn } from '../support/reports.js';

let componentCount = 0;

/** Renders a component whose fields are what `construct` returns. That runs in the component's constructor. */
export function render(template, construct) {
  // Angular warns of two components that look alike to it.
  @Component({ selector: `spec-view-${componentCount++}`, template, imports: [AsyncPipe] })
  class View {
    constructor() {
      Object.assign(this, construct());
    }
  }
  const fixture = TestBed.createComponent(View);
  fixture.autoDetectChanges();
  const text = () => fixture.nativeElement.textContent.trim();
  return {
    fixture,
    fields: fixture.componentInstance,
    text,
    /** The text once Angular, by itself, has nothing more to do. */
    stableText: () => fixture.whenStable().then(text),
    destroy: () => fixture.destroy(),
  };
}

/** An injector that a spec can destroy, as Angular does a route's. */
export function childInjector(providers = []) {
  return createEnvironmentInjector(providers, TestBed.inject(EnvironmentInjector));
}

/** A future of running work, which has no owner, with the means to end the work and to see it aborted. */
export function runningWork() {
  const work = {};
  work.future = submit(({ signal }) => {
    work.signal = signal;
    return createFuture((resolve, reject) => void Object.assign(work, { resolve, reject }));
  });
  return work;
}

/** Fails each spec of the suite that sends an error to Angular's `ErrorHandler`, and does not take it. */
export function watchErrorHandler() {
  const errors = [];
  beforeEach(() => {
    TestBed.configureTestingModule({
      providers: [{ provide: ErrorHandler, useValue: { handleError: (error) => errors.push(error) } }],
      rethrowApplicationErrors: false,
    });
  });
  afterEach(async () => {
    await hostTurn();
    for (const error of errors.splice(0)) fail(`ErrorHandler heard ${error}`);
  });
  return { takeErrors: () => errors.splice(0) };
}

/** `HttpClient` on a backend that the spec answers for. */
export function testHttp(...interceptors: HttpInterceptorFn[]) {
  TestBed.configureTestingModule({
    providers: [provideHttpClient(withInterceptors(interceptors)), provideHttpClientTesting()],
  });
  return { http: TestBed.inject(HttpClient), backend: TestBed.inject(HttpTestingController) };
}

/** Resolves once `condition` holds. The spec's own timeout ends the wait. */
export async function until(condition) {
  while (!condition()) await hostTurn();
}
