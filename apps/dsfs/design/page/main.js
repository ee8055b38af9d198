// Starts each part of the page. They meet only in state.js.
import {startAdvice} from './advice.js';
import {startControls} from './controls.js';
import {messageOf, showError} from './dom.js';
import {startDownloads} from './downloads.js';
import {startFiles} from './files.js';
import {startGestures} from './gestures.js';
import {startHandles} from './handles.js';
import {startInspector} from './inspector.js';
import {startLengths} from './lengths.js';
import {startListening} from './listening.js';
import {startLoudspeaker} from './loudspeaker.js';
import {startMaps} from './maps.js';
import {startPlan} from './plan.js';
import {startSearches} from './searches.js';
import {startSeat} from './seat.js';
import {startSection} from './section.js';
import {ask} from './server.js';
import {startStarter} from './starter.js';
import {begin} from './state.js';
import {startSummary} from './summary.js';
import {startTable} from './table.js';

/** @param {Start} start */
function run(start) {
  startMaps();
  startPlan(start.quantities);
  startSummary(start.quantities);
  startGestures();
  startHandles();
  startLengths();
  startInspector(start);
  startSection();
  startSearches();
  startTable();
  startLoudspeaker();
  startControls(start);
  startSeat(start.options);
  startListening();
  startAdvice();
  startFiles(start);
  startDownloads();
  begin(start);
  startStarter(start);
}

ask('start', '').then(({fields}) => run(fields), (error) => showError('map', messageOf(error)));
