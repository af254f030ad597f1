export { FrontPage as default } from '@/components/site/front-page';
