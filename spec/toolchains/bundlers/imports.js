import { futureConfig } from 'rx-futures';
import required from './requires.cjs';

console.log(required.futureConfig === futureConfig ? 'one copy' : 'two copies');
