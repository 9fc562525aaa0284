exports.futureConfig = require('rx-futures').futureConfig;
