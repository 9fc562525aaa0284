require('./scenarios/under-jest.cjs');
