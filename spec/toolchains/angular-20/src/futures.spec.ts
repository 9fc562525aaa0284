import '../shared/angular/on-fake-async';
