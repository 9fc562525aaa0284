import '../scenarios/angular/on-fake-async';
