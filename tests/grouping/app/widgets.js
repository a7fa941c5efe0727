// Bugs that surface inside, or are called from, libraries.
import $ from 'jquery';
import { memoize, throttle } from 'lodash-es';
import { createElement, useState } from 'react';
import { createRoot } from 'react-dom/client';
import { note } from './support.js';

function show(Component, trip) {
  return new Promise((resolve, reject) => {
    createRoot(document.createElement('div'), { onUncaughtError: reject }).render(createElement(Component, { trip }));
  });
}

function Weather({ trip }) {
  // edit
  return createElement('p', null, trip.forecast.summary);
}

function Itinerary({ trip }) {
  return createElement('p', null, { day: trip.id, plan: trip.city });
}

function Countdown() {
  const [seconds, setSeconds] = useState(0);
  setSeconds(seconds + 1);
  return null;
}

function followScroll(trip) {
  note(throttle(trip.onScroll, 100));
}

function followResize(trip) {
  // edit
  note(throttle(trip.onResize, 250));
}

function cacheRoutes(trip) {
  note(memoize(trip.router));
}

function findDay(trip) {
  note($(`li[day=${trip.id}`).length);
}

function findStop(trip) {
  note($(`li[day=${trip.id}`).text());
}

function mountBanner() {
  note(createRoot(document.querySelector('#banner')));
}

function mountFooter() {
  note(createRoot(document.querySelector('footer')));
}

export const widgets = {
  weather: [(trip) => show(Weather, trip)],
  objectAsChild: [(trip) => show(Itinerary, trip)],
  endlessRender: [(trip) => show(Countdown, trip)],
  followScroll: [(trip) => note(followScroll(trip))],
  followResize: [(trip) => note(followResize(trip))],
  cacheRoutes: [(trip) => note(cacheRoutes(trip))],
  findDay: [(trip) => note(findDay(trip))],
  findStop: [(trip) => note(findStop(trip))],
  mountBanner: [() => note(mountBanner())],
  mountFooter: [() => note(mountFooter())],
  inEach: [(trip) => note($.each([trip], (_, stop) => note(stop.place.latitude)))],
};
