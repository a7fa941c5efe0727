// How each framework's application in `apps` is built and served, and what is to be expected of it.
import { recipeCommand } from '../../plugin/support/recipes.js';

const REACT_COMPONENTS = /^(\n +at .*\.js:\d+:\d+\)?){3}/;

/**
 * - `recipes` are headings of docs/frameworks.md, whose files replace the application's own.
 * - `output` is the public folder, and `server` the arguments of Node for an application that has one.
 * - `isAlive` tells in the page whether links are handled in the browser yet.
 * - `route` is the pattern of `/basket/7`, and `component` matches its component stack.
 * - `thrownTwice` are the bugs that one visit meets twice, since the framework renders their page again.
 * - `failsOnServer` is a page that the server cannot render.
 * - `failsInPlugin` is a page on which one of the application's plugins throws as it starts.
 * - `unlogged` are the bugs that the framework neither throws nor logs as an Error, which the snippet cannot see.
 */
const NEXT = {
  app: 'next',
  recipes: ['Next.js'],
  build: 'next build',
  output: '.next/static',
  server: ['../../node_modules/next/dist/bin/next', 'start', '--hostname', '127.0.0.1'],
  isAlive: () => document.querySelector('next-route-announcer'),
  route: '/basket/[id]',
  component: REACT_COMPONENTS,
  failsOnServer: '/account',
};

export const FRAMEWORKS = {
  'React Router': {
    app: 'react',
    recipes: ['React Router', 'Vite'],
    build: 'vite build',
    output: 'dist',
    route: '/basket/:id',
    component: REACT_COMPONENTS,
    unlogged: ['orders', 'reports', 'account', 'invoices'],
  },
  Angular: {
    app: 'angular',
    recipes: ['Angular'],
    build: 'ng build',
    buildWithRecipe: recipeCommand('Angular'),
    output: 'dist/shop/browser',
    lacksNotFoundPage: true,
    route: '/basket/:id',
  },
  SvelteKit: {
    app: 'sveltekit',
    recipes: ['SvelteKit'],
    build: 'vite build',
    output: 'build/client',
    server: ['build'],
    isAlive: () => document.querySelector('#svelte-announcer'),
    route: '/basket/[id]',
    unlogged: ['account', 'invoices'],
    failsOnServer: '/account',
  },
  Nuxt: {
    app: 'nuxt',
    recipes: ['Nuxt'],
    build: 'nuxt build',
    output: '.output/public',
    server: ['.output/server/index.mjs'],
    isAlive: () => document.querySelector('#__nuxt').__vue_app__?.$nuxt.isHydrating === false,
    route: '/basket/:id',
    component: /^\s+at \[id\]\n[^]*at nuxt-root/,
    thrownTwice: ['basket', 'refund'],
    failsOnServer: '/basket/7',
    failsInPlugin: '/?session=torn',
  },
  'Next.js': NEXT,
};

export const NEXT_ON_WEBPACK = { ...NEXT, build: 'next build --webpack' };
