require('./shared/under-jest.cjs');
