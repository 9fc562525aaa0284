import { exposeTasks } from 'rx-futures/worker';

exposeTasks({ echo: (item) => item });
