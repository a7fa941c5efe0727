import { defineNuxtPlugin } from 'nuxt/app';

export default defineNuxtPlugin(() => {
  if (location.search === '?session=torn') throw new Error('The session is torn');
});
